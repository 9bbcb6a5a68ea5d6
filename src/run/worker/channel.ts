import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { SETUP_VARIABLE, SOCKET_VARIABLE, type Request, type Setup } from './protocol.ts';

// Tests may replace these.
const { parse, stringify } = JSON;
const address = process.env[SOCKET_VARIABLE]!;

export interface Channel {
  /** The answer is null when there is nothing more to do. */
  ask<Answer>(request: Request): Promise<Answer | null>;
  close(): void;
}

export function readSetup(): Setup {
  return parse(readFileSync(process.env[SETUP_VARIABLE]!, 'utf8')) as Setup;
}

export function openChannel(): Channel {
  const socket = connect(address).setEncoding('utf8');
  let answer: (line: string) => void = () => {};
  let received = '';
  socket.on('data', (chunk: string) => {
    received += chunk;
    if (!received.endsWith('\n')) return;
    // While tests run, the socket must not be what keeps their process alive.
    socket.unref();
    answer(received);
    received = '';
  });
  socket.on('error', () => {}).on('close', () => answer('null'));
  return {
    ask: (request) =>
      new Promise((resolve) => {
        answer = (line) => resolve(parse(line));
        socket.ref().write(`${stringify(request)}\n`);
      }),
    close: () => void socket.destroy(),
  };
}
