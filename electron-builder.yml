# `npm run package` drives electron-builder with this file. It stages the app first, and puts the launcher in place
# between the `dir` target and the others, so electron-builder alone does not make a working package.
appId: example.gangway.Gangway
productName: Gangway
artifactName: gangway-${version}-${arch}.${ext}
publish: null
npmRebuild: false

extraMetadata:
  # fpm requires one. The project has none, and nobody can register this.
  homepage: https://gangway.example

files: [dist]
# The command line switches the archive off, to see a user's .asar files as files. So all it loads lies outside.
asarUnpack: [dist/gangway.cjs, dist/gangway-bundle.cjs, dist/charsets.cjs, dist/replayer.cjs]

electronFuses:
  # The command line runs on this: without it Electron cannot start where there is no display. docs/security.md says
  # why it grants nothing.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  onlyLoadAppFromAsar: true
  # Electron has this one from 29 on.
  grantFileProtocolExtraPrivileges: false

linux:
  target:
    - { target: deb, arch: [x64, arm64] }
    - { target: AppImage, arch: [x64, arm64] }
    - { target: tar.gz, arch: [x64, arm64] }
  executableName: gangway
  executableArgs: [open, '%f']
  syncDesktopName: true
  icon: build/icons
  category: System;FileTools;FileManager;
  maintainer: The Gangway maintainers <maintainers@gangway.example>
  synopsis: file manager for VirtualBox shared folders
  description: Browse, copy, edit and mount VirtualBox shared folders without root
  desktop:
    entry:
      GenericName: Shared Folders
      Keywords: VirtualBox;vboxsf;share;host;guest;files;

deb:
  artifactName: gangway_${version}_${arch}.${ext}
  packageCategory: utils
  # No AppArmor profile: the setuid helper does its work, and gives Electron's binary no right that its user lacks.
  afterInstall: build/linux/postinst
  afterRemove: build/linux/postrm
  # The libraries that Electron links to or loads. GTK brings the rest.
  depends:
    - libasound2t64 | libasound2
    - libatspi2.0-0t64 | libatspi2.0-0
    - libc6 (>= 2.28)
    - libcups2t64 | libcups2
    - libdbus-1-3
    - libdrm2
    - libexpat1
    - libgbm1
    - libgtk-3-0t64 | libgtk-3-0
    - libnss3
    - libudev1
    - libxkbcommon0
  recommends: [fuse3, xdg-utils, libglib2.0-bin]

appImage:
  # The default is --no-sandbox.
  executableArgs: [open]
