#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/io/capture_rule.hpp"
#include "harness/io/container.hpp"
#include "harness/support/packet.hpp"
#include "reports/model/shard.hpp"

namespace northmark {

class Catalog;

/// Foreign octets around each datagram; in a raw file or a TCP stream, around each block.
struct Wrapper {
    std::size_t head = 0;
    std::size_t tail = 0;

    friend auto operator<=>(const Wrapper&, const Wrapper&) = default;
};

struct InputOptions {
    std::optional<Container> container;  ///< Found from the content when absent.
    Wrapper skip;
    /// If any: flows with one of these ports at either end are ASTERIX, and no others are.
    std::vector<std::uint16_t> ports;
    std::string filter;            ///< BPF. What does not match is set aside.
    std::vector<std::string> hex;  ///< Datagrams as hex text: one more input, after the files.
    /// Interleave several inputs by time, instead of reading one after another. Implies `stamp`.
    bool merge_by_time = false;
    /// Give packets without a time stamp one from their records' time of day.
    bool stamp = false;
    bool progress = false;  ///< Show a bar during long work, if stderr is a terminal.
    /// The definitions by which ASTERIX is distinguished from other data; the built-in ones when
    /// null. It must outlive the recording.
    const Catalog* catalog = nullptr;
    std::optional<Shard> shard;  ///< Read only its share of `files_in(paths)`.
};

struct RecordingInput {
    std::string name;  ///< A path, "-", "--hex" or an address.
    /// Absent until the input has been opened, and for a live feed.
    std::optional<Container> container;
};

/// Packets that were not passed on.
struct SkippedTraffic {
    std::string what;  ///< A flow, "udp 10.0.0.1:53 > 10.0.0.2:4000", or a protocol, "ARP".
    std::string reason;
    std::uint64_t packets = 0;
};

/// The ASTERIX in one or more inputs, and what else there is to know about them.
///
/// Consecutive packets may share a number: one datagram can hold several ORADIS frames.
class Recording : public PacketSource {
public:
    using FindingHandler = std::function<void(const CaptureFinding&)>;

    /// `next` calls the handler, before it returns the packet that a finding is about. Findings
    /// about a whole flow or input come at its end. Without a handler they are only counted.
    void on_finding(FindingHandler handler) { handler_ = std::move(handler); }

    /// How many of the findings so far were errors: data was lost.
    [[nodiscard]] std::uint64_t error_count() const { return error_count_; }

    /// `Packet::input` indexes these. A folder stands as the files in it.
    [[nodiscard]] virtual const std::vector<RecordingInput>& inputs() const = 0;

    /// Whether opening the same inputs again gives the same packets: not so for a pipe or a feed.
    [[nodiscard]] virtual bool can_reopen() const = 0;

    /// The buffer in which a payload lies, if it was read into one that can be shared. The payload
    /// then stays valid for as long as the result is kept. Call and release it between reads.
    [[nodiscard]] virtual std::shared_ptr<const Buffer> buffer_of(Bytes /*payload*/) const {
        return nullptr;
    }

    /// The flows and protocols that were set aside, in bounded number. Whole at the end.
    [[nodiscard]] virtual std::vector<SkippedTraffic> skipped() const { return {}; }

    /// Sentences for the user, each said once, such as the flag that cuts a wrapper. Whole at
    /// the end.
    [[nodiscard]] virtual std::vector<std::string> hints() const { return {}; }

protected:
    void report(const CaptureFinding& finding);

private:
    FindingHandler handler_;
    std::uint64_t error_count_ = 0;
};

/// The files that `paths` name: a folder gives all below it but the hidden, in order of name.
/// "-" stays as it is. Throws `Error` on a path that does not exist, or a folder without files.
[[nodiscard]] std::vector<std::string> files_in(const std::vector<std::string>& paths);

/// Opens files, folders, pipes and "-" for stdin. Throws `Error`, here or from `next`, on an input
/// that cannot be read or is no ASTERIX at all.
[[nodiscard]] std::unique_ptr<Recording> open_recordings(const std::vector<std::string>& paths,
                                                         const InputOptions& options = {});

/// As `open_recordings`, on a file's content in memory, which must outlive the recording.
[[nodiscard]] std::unique_ptr<Recording> open_recording_bytes(Bytes content,
                                                              const InputOptions& options = {});

}  // namespace northmark
