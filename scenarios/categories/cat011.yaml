# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: CAT011 tracks cross a TCP relay intact
tags: [relay, cat011]
editions: {11: "1.3"}
channels:
  in: {send: tcp}
  out: {listen: tcp}
system:
  command: [socat, -u, "TCP-LISTEN:${in.port},bind=127.0.0.1,reuseaddr", "TCP:127.0.0.1:${out.port}"]
  ready: {port: in}
streams:
  - {generate: {category: 11, targets: 20, duration: 10s}, to: in, speed: 10}
expect:
  - {channel: out, conforms: true}
  - {channel: out, same_as: in}
  - {channel: out, order: {by: I011/140, per: I011/161/FTN}}
  - {alive: true}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
