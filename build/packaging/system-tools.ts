// The deb and the tar, made with the system's own tools. Each function gives the package's path.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  createReadStream,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import pkg from '../../package.json';
import { PROJECT } from '../paths';
import { run } from '../run';
import { debConfig, type Output, type UnpackedApp } from './config';
import { writeSystemFiles } from './system-files';

const { productName, linux, deb } = debConfig;
const NAME = linux.executableName;
const HOME = `/opt/${productName}`;
const CHUNK_BYTES = 2 ** 20;
const DEBIAN_ARCHITECTURES = { x64: 'amd64', arm64: 'arm64' };

const fields = (values: Record<string, string>, separator: string): string =>
  Object.entries(values)
    .map(([key, value]) => `${key}${separator}${value}\n`)
    .join('');

const desktopEntry = (): string =>
  `[Desktop Entry]\n${fields(
    {
      Type: 'Application',
      Name: productName,
      Comment: linux.description,
      Exec: [`${HOME}/${NAME}`, ...linux.executableArgs].join(' '),
      Icon: NAME,
      Terminal: 'false',
      StartupWMClass: basename(pkg.desktopName, '.desktop'),
      Categories: linux.category,
      ...linux.desktop.entry,
    },
    '=',
  )}`;

const control = ({ folder, arch, version }: UnpackedApp): string =>
  fields(
    {
      Package: NAME,
      // To dpkg a tilde means "before", as a hyphen does to npm.
      Version: version.replaceAll('-', '~'),
      Architecture: DEBIAN_ARCHITECTURES[arch],
      Maintainer: linux.maintainer,
      'Installed-Size': String(parseInt(execFileSync('du', ['-sk', folder], { encoding: 'utf8' }))),
      Depends: deb.depends.join(', '),
      Recommends: deb.recommends.join(', '),
      Section: deb.packageCategory,
      Priority: 'optional',
      Description: `${linux.synopsis}\n ${linux.description}.`,
    },
    ': ',
  );

export function makeDeb(app: UnpackedApp, output: Output): string {
  const root = mkdtempSync(join(dirname(app.folder), 'deb-'));
  const place = (path: string): string => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  const copy = (from: string, to: string): void => cpSync(join(PROJECT, from), place(to));

  run('cp', ['-al', app.folder, place(HOME)]);
  for (const icon of readdirSync(join(PROJECT, linux.icon))) {
    copy(join(linux.icon, icon), `/usr/share/icons/hicolor/${basename(icon, '.png')}/apps/${NAME}.png`);
  }
  copy('build/icon.svg', `/usr/share/icons/hicolor/scalable/apps/${NAME}.svg`);
  copy('LICENSE', `/usr/share/doc/${NAME}/copyright`);
  writeSystemFiles(root, app.version);
  writeFileSync(place(`/usr/share/applications/${pkg.desktopName}`), desktopEntry());
  run('sh', ['-c', 'find opt usr -type f -exec md5sum {} + >"$1"', 'sh', place('DEBIAN/md5sums')], { cwd: root });
  writeFileSync(place('DEBIAN/control'), control(app));
  copy(deb.afterInstall, 'DEBIAN/postinst');
  copy(deb.afterRemove, 'DEBIAN/postrm');
  run('chmod', ['-R', 'u+w,go-w,a+rX', root]);

  const file = join(output.folder, `${NAME}_${app.version}_${DEBIAN_ARCHITECTURES[app.arch]}.deb`);
  run('dpkg-deb', ['--root-owner-group', output.quick ? '-Znone' : '-Zxz', '--build', root, file]);
  return file;
}

export async function makeTar(app: UnpackedApp, output: Output): Promise<string> {
  const top = `${NAME}-${app.version}-${app.arch}`;
  const file = join(output.folder, `${top}.tar.gz`);
  const options = ['--owner=0', '--group=0', '--sort=name', `--transform=s,^\\.,${top},S`];
  const plain = join(dirname(app.folder), `${top}.tar`);
  run('tar', ['-c', '-f', plain, ...options, '-C', app.folder, '.']);
  // gzip(1) has no level that only stores.
  const gzip = createGzip({ level: output.quick ? 0 : 6, chunkSize: CHUNK_BYTES });
  await pipeline(createReadStream(plain, { highWaterMark: CHUNK_BYTES }), gzip, createWriteStream(file));
  rmSync(plain);
  return file;
}
