import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Configuration } from 'electron-builder';
import { load } from 'js-yaml';
import { z } from 'zod';
import { PROJECT } from '../paths';

export const ARCHITECTURES = ['x64', 'arm64'] as const;
export const FORMATS = ['deb', 'AppImage', 'tar.gz'] as const;
export type Architecture = (typeof ARCHITECTURES)[number];
export type Format = (typeof FORMATS)[number];

/** One architecture's app, unpacked and ready to be wrapped. */
export interface UnpackedApp {
  folder: string;
  arch: Architecture;
  version: string;
}

/** Where packages go, and whether speed matters more than their size. */
export interface Output {
  folder: string;
  quick: boolean;
}

/** A fresh copy each time, as electron-builder changes what it is given. */
export const builderConfig = (): Configuration =>
  load(readFileSync(join(PROJECT, 'electron-builder.yml'), 'utf8')) as Configuration;

const text = z.string();

/** What a deb needs of it, whichever tool makes the deb. */
export const debConfig = z
  .object({
    productName: text,
    linux: z.object({
      executableName: text,
      executableArgs: text.array(),
      icon: text,
      category: text,
      maintainer: text,
      synopsis: text,
      description: text,
      desktop: z.object({ entry: z.record(text, text) }),
    }),
    deb: z.object({
      packageCategory: text,
      afterInstall: text,
      afterRemove: text,
      depends: text.array(),
      recommends: text.array(),
    }),
  })
  .parse(builderConfig());
