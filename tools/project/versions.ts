export { isRequirement, satisfies } from "../../lib/engine/entries/project-tool.js";
