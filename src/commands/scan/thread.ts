// The entry of a scan's other threads.
import { parentPort } from 'node:worker_threads';
import { scanShare, type Share } from './share.ts';

parentPort!.once('message', (share: Share) => parentPort!.postMessage(scanShare(share)));
