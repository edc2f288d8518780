# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: The gateway passes every track on, in time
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
  - generate: {category: 10, targets: 20, duration: 4s}
    to: in
    restamp: true  # Or else stream.latency rightly objects to the generated time of day.
expect:
  - {name: conforms, channel: out, conforms: {strict: true}}
  - name: loses no report
    channel: out
    loss:
      from: in
      where: I010/042
      key: &report {I010/010/SIC: I011/010/SIC, I010/161/TRK: I011/161/FTN, I010/140: I011/140}
  - {name: is quick, channel: out, latency: {from: in, key: *report, p50: 100ms, max: 1s}}
  - name: keeps the values
    channel: out
    carries:
      from: in
      key: *report
      fields:
        I010/042/X: I011/042/X
        I010/042/Y: I011/042/Y
        I010/202/VX: I011/202/VX
        I010/202/VY: I011/202/VY
        I010/245/CHR: I011/245/TID
  - name: keeps each track in order
    channel: out
    order: {by: I011/140, per: [I011/010/SIC, I011/161/FTN]}
  - {name: sends only CAT011, channel: out, where: not I011/000, never: true}
  - {name: stays small, peak_memory: 100MiB}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
