# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: CAT010 surface reports cross a UDP relay intact
tags: [relay, cat010]
editions: {10: "1.1"}
channels:
  in: {send: udp}
  out: {listen: udp}
system:
  command: [socat, -u, "UDP-RECV:${in.port},bind=127.0.0.1", "UDP-SENDTO:127.0.0.1:${out.port}"]
  ready: {port: in}
streams:
  - {generate: {category: 10, targets: 20, duration: 10s}, to: in, speed: 5}
expect:
  - {channel: out, conforms: true}
  - {channel: out, count: {min: 100}}
  - {channel: out, same_as: in}
  - {channel: out, latency: {from: in, p50: 50ms, max: 1s}}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
