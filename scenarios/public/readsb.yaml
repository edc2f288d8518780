# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: readsb turns identification squitters into valid CAT021
manual: it needs wiedehopf/readsb; name this file, with --var program=PATH
variables:
  program: readsb
editions: {21: "2.6"}
channels:
  raw: {send: tcp, content: text}
  out: {listen: tcp, role: client}
  sbs: {listen: tcp, role: client, content: text}
system:
  command: ["${program}", --net-only, --quiet, --net-bind-address, 127.0.0.1,
            --net-ri-port, "${raw.port}", --net-asterix-out-port, "${out.port}",
            --net-sbs-port, "${sbs.port}"]
streams:
  - to: raw
    at: 1s
    loop: 3
    records:  # One for each of six emitter categories.
      - {at: 0ms, text: "*8DABC001235054D4C60820E87B05;"}  # A3
      - {at: 100ms, text: "*8DABC002275054D4CA0820BCE5A1;"}  # A7
      - {at: 200ms, text: "*8DABC003195054D4CE082097AA5E;"}  # B1
      - {at: 300ms, text: "*8DABC0041D5054D4D208201AEC6B;"}  # B5
      - {at: 400ms, text: "*8DABC005115054D4D608203E9716;"}  # C1
      - {at: 500ms, text: "*8DABC006125054D4DA08207F716C;"}  # C2
expect:
  - {channel: out, conforms: true}
  - {channel: sbs, matches: "^MSG,1,.*TEST[1-6]", count: {min: 6}}
  - {alive: true}
