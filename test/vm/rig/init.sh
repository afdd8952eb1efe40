#!/bin/sh
# The guest's first process. It reads scripts from the second serial port, one a line as "UID BASE64",
# and answers each with "STATUS,BASE64,BASE64" for its standard output and error.
set -e
export PATH=/usr/bin:/busybox LC_ALL=C.UTF-8

mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t tmpfs -o mode=1777,size=75% tmp /tmp
chown 1000:1000 /home/user
insmod /modules/nls_utf8.ko
insmod /modules/vboxguest.ko
insmod /modules/vboxsf.ko

exec 9<>/dev/ttyS1
stty raw -echo <&9
echo ready >&9

set +e
job=0
while read -r uid script <&9; do
  # New files each time, since what a script leaves running keeps writing to its own.
  job=$((job + 1))
  echo "$script" | base64 -d >"/run/$job.sh"
  HOME=/home/user
  [ "$uid" = 0 ] && HOME=/root
  cd "$HOME"
  HOME=$HOME setpriv --reuid "$uid" --regid "$uid" --init-groups \
    sh -e "/run/$job.sh" </dev/null >"/run/$job.out" 2>"/run/$job.err" 9>&-
  echo "$?,$(base64 -w0 "/run/$job.out"),$(base64 -w0 "/run/$job.err")" >&9
done
