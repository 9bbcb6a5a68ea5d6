// The page's data, and the pieces that both of its views are made of.
import { markup, meter, toneOf, withCode, type Content, type Markup } from '../html/markup.ts';
import type { Mark, PageFile, Place } from '../html/types.ts';

export function element<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function fill(target: HTMLElement, content: Content): void {
  target.innerHTML = markup`${content}`.html;
}

export const files = JSON.parse(element('data').textContent) as PageFile[];
export const filesByPath = new Map(files.map((file) => [file.path, file]));

export function addressOf({ file, line }: Place): string {
  return `#${new URLSearchParams({ file, ...(line ? { line: String(line) } : {}) })}`;
}

export function placeIn(address: string): Place | undefined {
  const parameters = new URLSearchParams(address.slice(1));
  const file = parameters.get('file');
  return file === null ? undefined : { file, line: Number(parameters.get('line')) || undefined };
}

export function pathLabel({ file, line }: Place): Markup {
  const nameStart = file.lastIndexOf('/') + 1;
  return markup`<span class="folder">${file.slice(0, nameStart)}</span>${file.slice(nameStart)}${line ? `:${line}` : ''}`;
}

/** `stop` makes it one of the places that the n and p keys go through. */
export function placeLink(place: Place, stop = false): Markup {
  return filesByPath.has(place.file)
    ? markup`<a class="place" href="${addressOf(place)}" ${stop && 'data-stop'}>${pathLabel(place)}</a>`
    : markup`<span class="place">${pathLabel(place)}</span>`;
}

export function gauge(percent: number, figure: string | number): Markup {
  return markup`<span class="gauge">${meter(percent / 100, toneOf(percent))}<b>${figure}</b></span>`;
}

const wordsOf = (code: string): string[] => code.match(/[\p{L}\p{N}_$]+|[<>=!&|]+|./gu) ?? [];

/** Two lines of code, with the part that differs picked out. */
function diffView([before, after]: [string, string]): Markup {
  const [old, changed] = [wordsOf(before), wordsOf(after)];
  const shortest = Math.min(old.length, changed.length);
  let start = 0;
  while (start < shortest && old[start] === changed[start]) start++;
  let end = 0;
  while (end < shortest - start && old.at(-1 - end) === changed.at(-1 - end)) end++;
  const side = (words: string[]): Markup => {
    const stop = words.length - end;
    return markup`${words.slice(0, start)}<mark>${words.slice(start, stop)}</mark>${words.slice(stop)}`;
  };
  return markup`<div class="diff"><del>${side(old)}</del><ins>${side(changed)}</ins></div>`;
}

export function markView({ tone, label, text, points = 0, diff, notes = [] }: Mark, place?: Content): Markup {
  const cost =
    points >= 0.05 &&
    markup`<span class="cost" title="Points taken from the score">−${points.toFixed(1)}</span>`;
  return markup`<div class="head"><span class="tag ${tone}">${label}</span>${place}<p>${withCode(text)}</p>${cost}</div>
${diff && diffView(diff)}
${notes.map((note) => markup`<p class="aside">${withCode(note.text)} ${note.place && placeLink(note.place)}</p>`)}`;
}
