# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: Every CAT016 item crosses a pipe intact
tags: [relay, cat016]
editions: {16: "1.0"}
channels:
  in: {send: stdin}
  out: {listen: stdout}
system:
  command: [socat, -u, STDIN, STDOUT]
streams:
  - {generate: {kind: coverage, category: 16}, to: in, speed: max}
expect:
  - {channel: out, conforms: {min_coverage: 100%}}
  - {channel: out, same_as: in}
  - {exit_status: 0}
timeout: 30s
