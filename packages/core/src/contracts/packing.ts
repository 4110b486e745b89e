import { checkSaved } from "../support/validation.ts";

type Packable = Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array;

/** A typed array as base64 of its little-endian bytes: exact, and far smaller than decimals. */
export function packed(array: Packable): string {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const chunk = 3 * 4096;
  const parts: string[] = [];
  for (let start = 0; start < bytes.length; start += chunk) {
    parts.push(btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + chunk))));
  }
  return parts.join("");
}

/** The numbers that were packed for saving. */
export function unpacked<T extends Packable>(
  text: string,
  Type: { new (buffer: ArrayBuffer): T; readonly BYTES_PER_ELEMENT: number },
): T {
  let binary: string | undefined;
  try {
    binary = atob(text);
  } catch {
    // Reported just below.
  }
  checkSaved(
    binary !== undefined && binary.length % Type.BYTES_PER_ELEMENT === 0,
    "a packed array is not valid",
  );
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Type(bytes.buffer);
}
