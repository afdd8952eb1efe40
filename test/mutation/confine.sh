#!/bin/sh
# Mutants of the code that removes files may remove any file. So the command runs in a mount namespace of its own, where
# all is read-only but for the reports and an empty /dev/shm, which serves as the home and for temporary files.
set -eu
reports=$PWD/.cache/mutation

if [ "${1-}" != --inside ]; then
  mkdir -p "$reports"
  [ "$(id -u)" = 0 ] || as_root=--map-root-user
  exec unshare --mount --propagation private ${as_root-} sh "$0" --inside "$@"
fi
shift

# A FUSE mount that stayed here would keep its daemon from ending when it is unmounted outside.
findmnt --raw --noheadings --output FSTYPE,TARGET | while read -r type point; do
  point=$(/usr/bin/printf %b "$point")
  case $type in fuse | fuse.*) umount --lazy --no-canonicalize --internal-only "$point" 2>/dev/null && continue ;; esac
  mount -o remount,bind,ro "$point"
done
mount --bind "$reports" "$reports"
mount -o remount,bind,rw "$reports"
mount -t tmpfs tmpfs /dev/shm
mkdir /dev/shm/home /dev/shm/tmp
# A test of the trash takes /dev/shm for another disk than that of its temporary files.
mount -t tmpfs tmpfs /dev/shm/tmp

unset XDG_CACHE_HOME XDG_CONFIG_HOME XDG_DATA_HOME XDG_STATE_HOME XDG_RUNTIME_DIR
HOME=/dev/shm/home TMPDIR=/dev/shm/tmp exec nice -n 10 "$@"
