# Starts or stops the benchmark's own PostgreSQL server, on loopback. It leaves its address in postgres.address.
set -eu
PATH=$(printf '%s:' /usr/lib/postgresql/*/bin)$PATH
as_owner=()
((EUID != 0)) || as_owner=(setpriv --reuid nobody --regid nogroup --clear-groups) # The server refuses to run as root.

if [[ $1 == stop ]]; then
	home=$(<postgres.home)
	(cd "$home" && "${as_owner[@]}" pg_ctl -D data -m immediate -w stop) || true # It may never have started.
	rm -rf "$home" postgres.home postgres.address
	exit
fi

home=$(mktemp -d)
echo "$home" >postgres.home
password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
echo "$password" >"$home/password"
((EUID != 0)) || chown -R nobody "$home"
(cd "$home" && "${as_owner[@]}" initdb -D data -U amt -A password --pwfile password -E UTF8 --locale C --no-sync)
for port in $(shuf -i 20000-32000 -n 5); do
	options="-c listen_addresses=127.0.0.1 -c unix_socket_directories= -c autovacuum=off -p $port"
	if (cd "$home" && "${as_owner[@]}" pg_ctl -D data -o "$options" -l log -w start); then
		echo "postgres://amt:$password@127.0.0.1:$port" >postgres.address
		exit
	fi
done
cat "$home/log"
exit 1
