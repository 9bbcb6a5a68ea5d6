// The body of a chat completion: a stream of chunks, or one object from a server that doesn't stream.
import { asObject } from '../../syntax/resolve-packages.ts';
import { dropped, notUnderstood } from './failures.ts';
import type { Endpoint, Reply } from './types.ts';

type Json = Record<string, unknown>;

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

function parseObject(text: string): Json | undefined {
  try {
    return asObject(JSON.parse(text));
  } catch {
    return undefined;
  }
}

const errorIn = ({ error }: Json): string => textOf(error) || textOf(asObject(error).message);

/** What the body of an error says. */
export function serverMessage(body: string): string {
  const parsed = parseObject(body) ?? {};
  return errorIn(parsed) || textOf(parsed.message);
}

/** @throws ServiceError */
export function parseCompletion(endpoint: Endpoint, body: string): Reply {
  const whole = parseObject(body);
  const events = [...body.matchAll(/^data:([^\r\n]*)/gm)].map((match) => match[1]!.trim());
  const chunks = whole ? [whole] : events.map((event) => parseObject(event) ?? {});
  const choices = chunks
    .flatMap(({ choices }) => (Array.isArray(choices) ? choices.slice(0, 1) : []))
    .map(asObject);
  const finish = choices.findLast((choice) => choice.finish_reason)?.finish_reason;
  const error = chunks.map(errorIn).find(Boolean);
  if (error || (!whole && events.length > 0 && !finish && !events.includes('[DONE]')))
    throw dropped(endpoint, error);
  if (choices.length === 0) throw notUnderstood(endpoint);

  const joined = (field: string): string =>
    choices.map(({ delta, message }) => textOf(asObject(delta ?? message)[field])).join('');
  const refusal = joined('refusal');
  const { prompt_tokens: input, completion_tokens: output } = asObject(
    chunks.findLast(({ usage }) => usage)?.usage,
  );
  return {
    text: refusal || joined('content'),
    ending: refusal || finish === 'content_filter' ? 'refused' : finish === 'length' ? 'cut-off' : 'complete',
    tokens: typeof input === 'number' && typeof output === 'number' ? { input, output } : undefined,
  };
}
