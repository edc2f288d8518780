# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: tshark shows every field as it was sent
tags: [decoder]
manual: it needs tshark, and version 4.0 fails it; name this file to run it
editions: {1: "1.4", 10: "1.1", 11: "1.3"}
channels:
  in: {send: file}
  out: {listen: stdout}
system:
  command: [tshark, -n, -r, "${in.path}", -T, json, -J, frame asterix]
streams:
  - {generate: {kind: coverage, category: [1, 10, 11]}, to: in}
expect:
  - {channel: out, cat: 1, decodes: {from: in, adapter: tshark}}
  - {channel: out, cat: 10, decodes: {from: in, adapter: tshark}}
  - {channel: out, cat: 11, decodes: {from: in, adapter: tshark}}
timeout: 2min
