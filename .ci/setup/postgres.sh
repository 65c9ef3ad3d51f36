# Starts a throw-away cluster of Debian's PostgreSQL on loopback, and exports LOFT_SPEC_POSTGRES so that
# the database specs run against it as well as against PGlite. It is removed when the sourcing shell ends.

start_postgres() {
  local bin directory port password owner=() root=()
  [ "$(id -u)" = 0 ] || root=(sudo)
  if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql
  fi
  bin=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -1 | xargs dirname)
  directory=$(mktemp -d /tmp/loft-jit-postgres.XXXXXX)
  password=$(node -p 'crypto.randomUUID()')
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })')
  echo "$password" >"$directory/password"
  openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=spec -addext subjectAltName=IP:127.0.0.1 \
    -keyout "$directory/key.pem" -out "$directory/cert.pem" 2>/dev/null
  # PostgreSQL refuses to run as root.
  if [ "$(id -u)" = 0 ]; then
    chown -R postgres "$directory"
    owner=(runuser -u postgres --)
  fi
  (
    cd "$directory"
    "${owner[@]}" "$bin/initdb" -D data -U loft -A scram-sha-256 --pwfile=password -E UTF8 --locale=C --no-sync >/dev/null
    "${owner[@]}" "$bin/pg_ctl" -D data -l log -w -s start -o "-h 127.0.0.1 -p $port -k $directory -c fsync=off \
      -c ssl=on -c ssl_cert_file=$directory/cert.pem -c ssl_key_file=$directory/key.pem"
  )
  # A watcher instead of a trap, which another set-up script could replace.
  (
    tail --pid=$$ -f /dev/null
    cd /
    "${owner[@]}" "$bin/pg_ctl" -D "$directory/data" -m immediate -s stop || true
    rm -rf "$directory"
  ) </dev/null >/dev/null 2>&1 &
  disown
  export LOFT_SPEC_POSTGRES="postgres://loft:$password@127.0.0.1:$port/postgres"
  export LOFT_SPEC_POSTGRES_CA="$directory/cert.pem"
}

start_postgres
