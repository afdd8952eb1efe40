// SHFLSTRINGs, checked as strictly as VirtualBox checks them.
import { isUtf8 } from 'node:buffer';
import { STATUS } from '../shfl/status';
import { STRING_HEAD, terminatorBytes, type StringEncoding } from '../shfl/structures';
import { refuse } from './refusal';

const TEXT_AT = STRING_HEAD.sizeBytes;
const NEVER_IN_TEXT = /[\0\p{Surrogate}\ufffe\uffff]/u;

export const foldCase = (text: string): string => text.toLowerCase();

/** The head of a string, to be read or to be filled in. */
export function checkedHead(buffer: Buffer): { size: number; length: number } {
  if (buffer.length <= TEXT_AT) refuse(STATUS.INVALID_PARAMETER);
  const head = STRING_HEAD.read(buffer);
  if (TEXT_AT + head.size > buffer.length || head.length >= head.size) refuse(STATUS.INVALID_PARAMETER);
  return head;
}

export function checkedText(buffer: Buffer, encoding: StringEncoding): string {
  const { size, length } = checkedHead(buffer);
  const unitBytes = terminatorBytes(encoding);
  const bytes = buffer.subarray(TEXT_AT, TEXT_AT + length);
  const text = bytes.toString(encoding);
  const valid =
    length + unitBytes <= size &&
    buffer.readUIntLE(TEXT_AT + length, unitBytes) === 0 &&
    (encoding === 'utf8' ? isUtf8(bytes) : length % 2 === 0) &&
    !NEVER_IN_TEXT.test(text);
  return valid ? text : refuse(STATUS.INVALID_PARAMETER);
}

/** Returns whether the text fitted. Either way the string's length says what it needs. */
export function fillString(buffer: Buffer, text: string, encoding: StringEncoding): boolean {
  const length = Buffer.byteLength(text, encoding);
  const fits = length + terminatorBytes(encoding) <= STRING_HEAD.read(buffer).size;
  STRING_HEAD.write(buffer, 0, { length });
  if (fits) buffer.write(`${text}\0`, TEXT_AT, encoding);
  return fits;
}
