# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: The gateway survives malformed input, and passes none of it on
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
  - generate:
      kind: malformed
      category: 10
      rule: [block.*, fspec.*, item.*, field.*, presence.*, message.type]
    to: in
    rate: 200
  - generate: {category: 10, targets: 20, duration: 5s}
    to: in
    rate: 50
    faults:
      - {truncate: 30%}
      - {bit_flip: 30%}
  - to: in
    records:
      - at: 1s  # An acceleration beyond its limit.
        cat: 10
        items: {010/SIC: 99, "000": 1, 020/TYP: 1, "140": 10, 161/TRK: 666, 042/X: 0, 210/AX: 31.75}
      - at: 1500ms
        cat: 10
        items: {010/SIC: 99, "000": 1, 020/TYP: 1, "140": 11, 161/TRK: 777, 042/X: 0}
expect:
  - {name: stays alive, alive: true}
  - {name: conforms, channel: out, conforms: true}
  - {name: drops the faulty report, channel: out, source: 0/99, where: I011/161/FTN == 666, never: true}
  - {name: still works, channel: out, source: 0/99, where: I011/161/FTN == 777, appears: {by: 2500ms}}
  - {name: stops cleanly, exit_status: 0}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
