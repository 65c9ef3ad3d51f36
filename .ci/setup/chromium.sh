# Debian's Chromium, for the playground's spec. Under CI its absence is an error, where `npm test` alone skips.
if ! command -v "${CHROMIUM:-chromium}" >/dev/null; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
fi
CHROMIUM=$(command -v "${CHROMIUM:-chromium}")
export CHROMIUM
