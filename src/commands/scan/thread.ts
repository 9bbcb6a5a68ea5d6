// The entry of a scan's other threads.
import { parentPort, workerData } from 'node:worker_threads';
import { scanShare, type Share } from './share.ts';

parentPort!.postMessage(scanShare(workerData as Share));
