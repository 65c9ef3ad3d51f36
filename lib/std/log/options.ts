import type { RotationOptions } from "../common/rotation.js";

/** A level is its index here. */
export const LEVEL_NAMES = ["trace", "debug", "info", "warn", "error", "fatal", "off"] as const;
export const [TRACE, DEBUG, INFO, WARN, ERROR, FATAL, OFF] = LEVEL_NAMES.keys();
export const OUTPUTS = ["stdout", "stderr", "file"] as const;
export const FORMATS = ["text", "json"] as const;

export interface LogOptions extends RotationOptions {
  level: number;
  output: (typeof OUTPUTS)[number];
  format: (typeof FORMATS)[number];
  file: string;
  isProduction: boolean;
  /** Messages a minute from one line; 0 for no limit. */
  perSite: number;
}

/** What a configuration file starts from. */
export const CONFIG_DEFAULTS: Readonly<LogOptions> = {
  level: WARN,
  output: "file",
  format: "text",
  file: "log.txt",
  isProduction: false,
  maxMegabytes: 500,
  isDaily: true,
  maxFiles: 10,
  perSite: 5,
};

/** What settings from code start from when there is no file. */
export const CODE_DEFAULTS: Readonly<LogOptions> = { ...CONFIG_DEFAULTS, level: INFO, output: "stderr", perSite: 0 };
