// The rules of the house that no type can hold.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';

/** Each circle that the folder's files form among themselves, imports of types included. */
function circlesIn(folder: string): string[] {
  const files = fs.readdirSync(folder, { recursive: true }).map((path) => join(folder, path));
  const importsOf = (file: string) =>
    ts
      .preProcessFile(fs.readFileSync(file, 'utf8'))
      .importedFiles.flatMap(({ fileName }) => ['', '.ts'].map((ending) => join(dirname(file), fileName + ending)))
      .filter((imported) => /\.(ts|vue)$/.test(imported) && files.includes(imported));
  const [circles, done] = [[] as string[], new Set<string>()];
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) for (const imported of importsOf(file)) visit(imported, [...trail, file]);
    done.add(file);
  };
  for (const file of files.filter((path) => /\.(ts|vue)$/.test(path))) visit(file, []);
  return circles;
}

test.each(['electron/jobs', 'electron/volumes', 'electron/documents', 'electron/host', 'renderer/browser'])(
  '%s has no import circle',
  (folder) => expect(circlesIn(folder)).toEqual([]),
);

test("a circle is found where there is one, as among the engine's types", () => {
  expect(circlesIn('electron/vboxsf')).not.toEqual([]);
});

const linter = new ESLint({ overrideConfig: [typescript.configs.disableTypeChecked] });

test.each([
  ['jobs/delete', "import { rm } from 'node:fs/promises';"],
  ['jobs/trash', "import fs from 'node:fs';"],
  ['documents', "import { writeFileSync } from 'fs';"],
  ['cli', "await import('node:fs');"],
  ['jobs/undo', "import { directCalls } from '../../volumes/guest/system-calls';"],
  ['ipc', "import type { Directory } from '../volumes/directory';"],
  ['app', "await volume.mount.fs.rename('/a', '/b');"],
])('in %s, lint refuses this way round the guards: %s', async (folder, code) => {
  const [{ messages }] = await linter.lintText(code, { filePath: `electron/${folder}/new.ts` });
  expect(messages.map(({ message }) => message)).toContainEqual(expect.stringContaining('Only a Folder'));
});
