#include <fmt/core.h>

#include "harness/cli/options/input_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/support/interrupt.hpp"
#include "northmark/codec/block.hpp"
#include "reports/formats/escape.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {
namespace {

struct Conversion {
    std::uint64_t packets = 0;
    std::uint64_t ragged_packets = 0;  ///< Those that do not end with a block's end.
    std::uint64_t first_ragged = 0;
    /// Raw blocks have no other framing than LEN, so there such a packet is damage.
    bool is_framing_lost = false;
};

void declare_convert_options(po::options_description& options) {
    auto add = options.add_options();
    add("output,o", value("FILE"), "the file to write: .pcap, .final or .ast; - is stdout");
    add("format", value("NAME"),
        "write this container, such as pcap, pcap-us, final or raw, whatever the file's name");
    add("no-merge", "copy the inputs one after another, instead of merging them by time");
    declare_reading_options(options);
    declare_live_options(options);
}

std::size_t size_of_leading_blocks(Bytes payload) {
    BlockReader blocks(payload);
    while (blocks.next()) {
    }
    return payload.size() - blocks.rest().size();
}

Conversion copy_packets(Reading& reading, PacketWriter& writer, Container output) {
    Conversion done;
    SelectedPackets selected(reading.packets(), reading.editions(), reading.selection());
    while (const Packet* next = selected.next()) {
        if (interrupted() && !reading.is_live()) {
            break;
        }
        Packet packet = *next;
        const std::size_t whole = size_of_leading_blocks(packet.payload);
        if (packet.cut_short) {
            // In the copy, the block that the recording cut would look like the sender's fault.
            packet.payload = packet.payload.first(whole);
            if (whole == 0) {
                continue;
            }
        } else if (whole != packet.payload.size()) {
            done.first_ragged = done.ragged_packets++ == 0 ? packet.number : done.first_ragged;
            done.is_framing_lost |=
                output == Container::raw ||
                reading.recording().inputs()[packet.input].container == Container::raw;
        }
        writer.write(packet);
        ++done.packets;
    }
    return done;
}

ExitStatus run_convert(const Arguments& arguments) {
    const auto path = arguments.text("output");
    if (!path) {
        throw Error("convert needs -o FILE, or -o - for stdout");
    }
    const auto format = arguments.text("format");
    const Container output = format ? container_named(*format) : container_for_output(*path);
    InputOptions options = input_options_from(arguments);
    options.merge_by_time = !arguments.has("no-merge");
    options.stamp = output != Container::raw;

    std::unique_ptr<PacketWriter> writer;
    Reading reading(arguments, options, [&writer] { writer->flush(); });
    WriterOptions writing{.container = output, .inputs = arguments.texts("specs")};
    for (const RecordingInput& input : reading.recording().inputs()) {
        writing.inputs.push_back(input.name);
    }
    catch_interrupts();  // So that a temporary file is removed.
    writer = open_writer(*path, writing);

    const Conversion done = copy_packets(reading, *writer, output);
    if (interrupted() && !reading.is_live()) {
        throw Error("interrupted");
    }
    warn_of_editions(reading.editions());
    const ExitStatus status = conclude_reading(reading.recording());
    if (done.packets == 0) {
        throw Error("no packet was read and selected, so nothing was written");
    }
    writer->commit();
    if (done.ragged_packets != 0) {
        fmt::print(stderr, "block.length: copied {} in which LEN does not fit, first packet {}\n",
                   counted(done.ragged_packets, "packet"), done.first_ragged);
    }
    if (*path != "-") {
        fmt::print(stderr, "wrote {} to {}\n", counted(done.packets, "packet"),
                   terminal_safe(*path));
    }
    return done.is_framing_lost ? ExitStatus::failed : status;
}

const Registration convert_registration({
    .name = "convert",
    .summary = "Cut, filter and merge recordings into a pcap, Final or raw file",
    .operands = "INPUT... -o FILE",
    .examples = "  northmark convert radar.gps -o radar.pcap\n"
                "  northmark convert north.pcap south.pcapng.gz -o both.pcap\n"
                "  northmark convert feed.pcap --cat 10 --source 0/7 -o smr.ast\n"
                "  northmark convert vendor.pcap --skip-tail 8 -o clean.final\n",
    .declare_options = declare_convert_options,
    .run = run_convert,
});

}  // namespace
}  // namespace northmark::cli
