# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: The gateway holds at least 200 packets a second
tags: [gateway, load]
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
  - generate: {category: 10, targets: 5, duration: 10min}
    to: in
expect:
  - channel: out
    loss:
      from: in
      where: I010/042
      key: {I010/010/SIC: I011/010/SIC, I010/161/TRK: I011/161/FTN, I010/140: I011/140}
# Raise `to` to find the real limit.
search: {from: 200, to: 800, trial: 1s, precision: 20%}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 30s
