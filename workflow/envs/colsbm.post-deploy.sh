#!/usr/bin/env bash
set -euo pipefail
site_packages=$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
printf '%s\n' "$COLSBM_LIBRARY" >"$site_packages/colsbm.pth"
