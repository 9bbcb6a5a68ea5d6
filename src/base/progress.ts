/** Told what a long run is doing; `done` of `total` where the work can be counted. */
export type Progress = (stage: string, done?: number, total?: number) => void;
