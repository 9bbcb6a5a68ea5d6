// The one place where bytes become text, so that every kind of input accepts the same encodings.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

export function encodingOf(bytes: Uint8Array): Encoding {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero byte beside each leading ASCII letter.
  if (first && second === 0 && bytes[3] === 0) return 'utf-16le';
  if (second && first === 0 && bytes[2] === 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Drops a byte order mark and keeps line endings. */
export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8') return new TextDecoder(encoding).decode(bytes);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString();
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

export function readText(absolutePath: string): string {
  return decode(readFileSync(absolutePath));
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** Code or a title on one line, cut to `limit` characters. */
export function oneLine(text: string, limit = 80): string {
  const letters = [
    ...text
      .slice(0, limit * 20)
      .replace(/\s+/g, ' ')
      .trim(),
  ];
  return letters.length > limit ? `${letters.slice(0, limit - 1).join('')}…` : letters.join('');
}
