# A frozen sample of version 1. It must always be read.
version: 1
name: Frozen ${site}
tags: [a, b]
seed: 7
variables: {site: sample}
specs: cat010-lsb-sixteenth
editions: {10: "1.1"}
channels:
  in: {send: udp, address: "127.0.0.1:8600"}
  feed: {send: tcp, role: server}
  batch: {send: file, container: raw}
  out: {listen: "udp://127.0.0.1:8601", editions: {11: "1.2"}}
  text: {listen: stdout}
system:
  command: [./system, "${in.port}", "${batch.path}", "${scratch}"]
  env: {OUT: "${out.url}"}
  folder: bin
  ready: {port: in, log: up, delay: 1s, timeout: 5s}
  exits: false
  grace: 1s
streams:
  - {recording: a.pcap, to: in, map: {"cat:48": feed}, at: 1s, speed: 2, max_gap: 1s, loop: 2,
     pause: 1s, restamp: true, latency: 5ms, set: {SIC: 9}, cat: 10, source: 0/7, where: I010/161,
     from: 1s, until: 9s, container: pcap, skip_head: 2, skip_tail: 2, port: 8600, filter: udp}
  - generate: {kind: moving, category: [10, 11], targets: 5, duration: 9s, seed: 2}
    to: [in, batch]
    rate: 100
    faults: [{loss: 1%, from: 1s, until: 2s}, {duplicate: 0.5}, {reorder: 5%}, {delay: 1s},
             {jitter: 1ms}, {outage: 1s, from: 3s}, {clock_jump: -5s}, {truncate: 1%}, {bit_flip: 1%}]
  - records: [{at: 1s, cat: 10, items: {"000": 1}}, {hex: 0a 00 03}]
    to: in
expect:
  - {channel: out, conforms: {profile: {categories: [11]}, strict: true, min_coverage: 50%}}
  - {name: some, channel: out, cat: 11, source: 0/7, from: 1s, until: 2s, count: {min: 1, max: 9}}
  - {channel: out, rate: {min: 1, max: 9, each: 1s}}
  - {channel: out, appears: {by: 1s}}
  - {channel: out, where: I011/000 == 7, never: true}
  - {channel: out, order: [I011/000 == 1, I011/000 == 2]}
  - {channel: out, order: {by: I011/140, per: I011/161/FTN}}
  - {channel: out, values: {I011/042/X: {near: 1, tolerance: 2}, I011/042/Y: {min: 0}}}
  - {channel: out, period: {every: 1s, tolerance: 10ms, per: I011/161/FTN}}
  - {channel: out, latency: {from: in, key: {I010/140: I011/140}, p50: 1ms, p90: 2ms, p99: 3ms, max: 4ms}}
  - {channel: out, loss: {from: in, cat: 10, max: 1%}}
  - {channel: out, carries: {from: in, key: I011/140, fields: I011/042/X, tolerance: {I011/042/X: 1}}}
  - {channel: out, same_as: {from: in, ignore: I010/140}}
  - {channel: out, golden: {recording: g.pcap, key: I011/140, tolerance: {I011/042: 2}}}
  - {channel: text, decodes: {from: batch, adapter: jsonl, rename: {I010/140/TOD: I010/140}}}
  - {alive: true}
  - {channel: out, recovers: {within: 1s}}
  - {exit_status: 0}
  - {peak_memory: 64MiB}
start_at: "12:30:00"
duration: 10s
timeout: 1min
settle: 1s
max_lateness: 1s
keep: 1GiB
