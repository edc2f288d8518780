# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: The tracker follows every target
tags: [tracker]
variables:
  tracker: ${northmark.folder}/northmark-example-tracker
channels:
  in: {send: udp}
  out: {listen: udp}
system:
  command: ["${tracker}", "${in.port}", "${out.port}"]
  ready: {log: listening}
streams:
  - generate:
      category: 10
      targets: 24
      duration: 3min
      encounters: true
      errors: noise=3m,miss=1%,false-plots=0.5
    to: in
    speed: 60  # This tracker goes by the times in the records, and not by its own clock.
expect:
  - {name: performs, channel: out, performance: {profile: airport.profile}}
max_lateness: 3s  # Room for a busy CI machine.
timeout: 60s
