import { randomBytes } from 'node:crypto';

/** Temporary names that share a tag belong to one job, which lets a later start find what a crash left. */
export const newTag = (): string => randomBytes(5).toString('hex');

export const temporaryName = (tag = newTag(), serial = 0): string => `.gw-${tag}-${serial.toString(36)}`;

export const tagOfTemporary = (name: string): string | undefined => /^\.gw-([0-9a-f]{10})-[0-9a-z]+$/.exec(name)?.[1];
