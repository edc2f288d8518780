#!/bin/bash
# Usage: unshare -rn two_namespaces.sh NORTHMARK OUTPUT LISTEN SEND_ARGUMENT...
# Replays in this network namespace, and records in a second one at the other end of a veth pair.
# Exits with 77 where that cannot be set up.
set -eu
northmark=$1 output=$2 listen=$3
shift 3

# Nothing may reach a real network, so refuse any namespace that is not fresh.
[ -z "$(ip -o link show up)" ] || exit 1

trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
unshare -n sleep 100 &
holder=$!
while [ "$(readlink /proc/$holder/ns/net)" = "$(readlink /proc/$$/ns/net)" ]; do sleep 0.01; done
far=(nsenter --target "$holder" --net)

ip link add near type veth peer name far netns "$holder" || exit 77
ip address add 192.0.2.1/24 broadcast + dev near
ip link set lo up
ip link set near up
"${far[@]}" ip address add 192.0.2.2/24 broadcast + dev far
"${far[@]}" ip link set far up
ip route add default dev near
if [[ $listen == *'['* ]]; then
    ip address add 2001:db8::1/64 dev near nodad || exit 77
fi

: >"$output.log"
"${far[@]}" "$northmark" record "$listen" -o "$output" --count 1 --duration 30s 2>"$output.log" &
recorder=$!
until [ -s "$output.log" ]; do sleep 0.01; done

# A new link takes a moment before it carries anything, so send until the recorder has its packet.
for _ in $(seq "${TRIES:-300}"); do
    "$northmark" replay "$@" || true
    kill -0 $recorder 2>/dev/null || break
done
kill $recorder 2>/dev/null || true
wait $recorder || { cat "$output.log" >&2; exit 1; }
