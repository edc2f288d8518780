# yaml-language-server: $schema=../scenario.schema.json
version: 1
name: cat10to48 keeps the position and the status of each track
manual: it needs ifsnop/reader_network; name this file, with --var program=PATH
variables:
  program: cat10to48
channels:
  in: {send: file, container: raw}
  out: {listen: file, container: raw}
system:
  command: ["${program}", "${in.path}", "${out.path}", "0", "0", "0"]
streams:
  - to: in
    records:  # The program expects exactly the items of one type of surface movement radar.
      - cat: 10
        items: {010/SIC: 7, "000": 1, 020/TYP: 3, "140": 28800, "040": {RHO: 1000, TH: 90},
                "042": {X: 1000, Y: 0}, 200/GSP: 0, 202/VX: 0, 161/TRK: 12, "170": {TRE: 0, TOM: 3},
                270/WIDTH: 5}
expect:
  - {channel: out, conforms: true}
  - channel: out
    cat: 48
    carries:
      from: in
      key: {I010/140: I048/140, I010/161/TRK: I048/161/TRN}
      fields:
        I010/040/RHO: I048/040/RHO
        I010/040/TH: I048/040/THETA
        I010/170/TRE: I048/170/TRE
      tolerance: {I048/040/RHO: 0.004}
