# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: A decoder that prints JSON lines shows every field as it was sent
tags: [decoder]
editions: {1: "1.3", 10: "1.1", 11: "1.3", 16: "1.0"}
channels:
  in: {send: file}
  out: {listen: stdout}
system:
  # Put your own decoder here.
  command: ["${northmark}", decode, "${in.path}", --format, jsonl, --edition, 1=1.3, --edition, 11=1.3]
streams:
  - {generate: {kind: coverage, category: [1, 10, 11, 16]}, to: in}
expect:
  - {channel: out, decodes: {from: in, adapter: jsonl}}
timeout: 30s
