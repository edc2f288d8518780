# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: Croatia Control's decoder prints CAT010 as it was sent
tags: [decoder]
manual: it needs CroatiaControlLtd/asterix; name this file, with --var install=FOLDER
variables:
  install: .  # The folder with the program and its config/.
editions: {10: "1.1"}
channels:
  in: {send: file, container: pcap-us}
  out: {listen: stdout}
system:
  command: ["${install}/asterix", --pcap, --json, -f, "${in.path}"]
  folder: ${install}
streams:
  - {generate: {kind: coverage, category: 10}, to: in}
expect:
  - {channel: out, decodes: {from: in, adapter: auto}}
