# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: CAT001 plots and tracks cross a lossy link without further harm
tags: [relay, cat001]
editions: {1: "1.3"}
channels:
  in: {send: udp}
  out: {listen: udp}
system:
  command: [socat, -u, "UDP-RECV:${in.port},bind=127.0.0.1", "UDP-SENDTO:127.0.0.1:${out.port}"]
  ready: {port: in}
streams:
  - generate: {category: [1, 2], targets: 20, duration: 12s}
    to: in
    speed: 8
    faults:
      - {loss: 10%}
      - {jitter: 20ms, from: 500ms, until: 1s}
expect:
  - {channel: out, conforms: true}
  - {channel: out, cat: 1, count: {min: 20}}
  - {channel: out, same_as: in}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
