import { File } from "node:buffer";
import { FormData, Response } from "undici";
import { decodeText, encodeText } from "../../../runtime/text.js";
import type { Operations } from "../../common/node/resources.js";

interface Part {
  readonly name: string;
  readonly filename: string;
  readonly content_type: string;
  readonly data: string;
}

async function bytesIn(body: Pick<Response, "arrayBuffer">): Promise<string> {
  return Buffer.from(await body.arrayBuffer()).toString("latin1");
}

export const OPERATIONS: Operations = {
  async encode(_, parts: Part[]) {
    const form = new FormData();
    for (const { name, filename, content_type: type, data } of parts) {
      const isFile = filename !== "" || type !== "";
      form.append(
        decodeText(name),
        isFile ? new File([Buffer.from(data, "latin1")], decodeText(filename), { type }) : decodeText(data),
      );
    }
    const encoded = new Response(form);
    return { content_type: encoded.headers.get("content-type"), content: await bytesIn(encoded) };
  },
  async decode(_, type: string, body: string) {
    const form = await new Response(Buffer.from(body, "latin1"), { headers: { "content-type": type } }).formData();
    const parts = [...form].map(async ([name, value]) =>
      typeof value === "string"
        ? { name: encodeText(name), data: encodeText(value) }
        : {
            name: encodeText(name),
            filename: encodeText(value.name),
            content_type: value.type,
            data: await bytesIn(value),
          },
    );
    return { parts: await Promise.all(parts) };
  },
};
