#!/bin/sh
# Times SAM on this machine's GPU. It needs Vulkan, tar and xz, and no browser, Node or network.
#
#     sh run.sh [--side 448] [--click-side 1024] [--fp32]
set -eu
here=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tar -xf "$here/runner.tar.xz" -C "$work"

status=0
"$work/node" "$work/run.mjs" "$@" || status=$?
if python3 -c 'from transformers import Sam2VideoModel' 2>/dev/null; then
  python3 "$work/sam_speed.py" "$@"
else
  echo 'PyTorch is not timed: python3 has no transformers with SAM 2.'
fi
exit "$status"
