# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: The gateway is silent in an outage, and then recovers
tags: [gateway]
variables:
  gateway: ${northmark.folder}/northmark-example-gateway
editions: {10: "1.1", 11: "1.3"}
channels:
  in: {send: udp}
  out: {listen: udp}
system:
  command: ["${gateway}", "${in.port}", "${out.port}"]
  ready: {log: listening}
streams:
  - records:
      - cat: 10
        items: {010/SIC: 7, "000": 1, 020/TYP: 1, "140": 0, 161/TRK: 12, "042": {X: 120, Y: -45}}
    to: in
    rate: 10
    loop: 35
    restamp: true
    faults:
      - {outage: 1200ms, from: 1s}
expect:
  - {name: passes each report once, channel: out, count: {min: 1, max: 23}}
  - {name: keeps up before, channel: out, until: 1s, rate: {min: 5}}
  - {name: invents nothing, channel: out, from: 1500ms, until: 2100ms, never: true}
  - {name: recovers, channel: out, recovers: {within: 700ms}}
  - {name: updates steadily after, channel: out, from: 2200ms, period: {every: 100ms, tolerance: 400ms}}
  - name: holds the position
    channel: out
    values: {I011/161/FTN: 12, I011/042/X: {near: 120, tolerance: 1}, I011/042/Y: -45}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
