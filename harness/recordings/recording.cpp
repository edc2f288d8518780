#include "harness/recordings/recording.hpp"

#include <filesystem>
#include <fstream>
#include <iterator>
#include <utility>

#include "harness/core/error.hpp"
#include "harness/recordings/detail/octets.hpp"

namespace northmark {
namespace {

/// Raw blocks, and little-endian pcap of UDP over IPv4 and Ethernet.
class PlainRecording final : public Recording {
public:
    void add(std::string name, Bytes content) {
        const bool pcap = content.size() >= 24 && detail::u16_at(content, 2) == 0xb2a1;
        inputs_.push_back({std::move(name), pcap ? Container::pcap : Container::raw});
        contents_.emplace_back(content.begin(), content.end());
    }
    const Packet* next() override {
        using namespace detail;
        constexpr auto little = std::endian::little;
        for (; packet_.input < contents_.size(); packet_ = {.input = packet_.input + 1}, at_ = 0) {
            const Bytes file = contents_[packet_.input];
            const bool pcap = inputs_[packet_.input].container == Container::pcap;
            at_ = std::max<std::size_t>(at_, pcap ? 24 : 0);
            const Bytes rest = file.subspan(at_);
            if (rest.empty()) {
                continue;
            }
            ++packet_.number;
            if (!pcap) {
                const std::size_t length = rest.size() < 3 ? 0 : block_length_at(rest);
                packet_.payload = length < 3 || length > rest.size() ? rest : rest.first(length);
                packet_.base_offset = std::exchange(at_, at_ + packet_.payload.size());
                return &packet_;
            }
            if (rest.size() < 58 || 16 + u32_at(rest, 8, little) > rest.size() ||
                u16_at(rest, 54) < 8 || 50U + u16_at(rest, 54) > rest.size()) {
                throw Error("only whole UDP datagrams are read");
            }
            packet_.time = CaptureTime{std::chrono::seconds{u32_at(rest, 0, little)} +
                                       Duration{u32_at(rest, 4, little)} *
                                           (u8_at(file, 0) == 0xd4 ? 1000 : 1)};
            packet_.flow =
                Flow{.from = {.port = u16_at(rest, 50)}, .to = {.port = u16_at(rest, 52)}};
            std::memcpy(packet_.flow->from.address.data(), &rest[42], 4);
            std::memcpy(packet_.flow->to.address.data(), &rest[46], 4);
            packet_.payload = rest.subspan(58, u16_at(rest, 54) - 8U);
            at_ += 16 + u32_at(rest, 8, little);
            return &packet_;
        }
        return nullptr;
    }
    const std::vector<RecordingInput>& inputs() const override { return inputs_; }
    bool can_reopen() const override { return inputs_.empty() || inputs_[0].name != "-"; }

private:
    std::vector<RecordingInput> inputs_;
    std::vector<Buffer> contents_;
    std::size_t at_ = 0;
    Packet packet_;
};

}  // namespace

void Recording::report(const CaptureFinding& finding) {
    error_count_ += info(finding.rule).severity == Severity::error ? 1U : 0U;
    if (handler_) {
        handler_(finding);
    }
}

std::unique_ptr<Recording> open_recordings(const std::vector<std::string>& paths,
                                           const InputOptions& options) {
    auto recording = std::make_unique<PlainRecording>();
    for (const std::string& path : files_in(paths)) {
        std::ifstream file(path == "-" ? "/dev/stdin" : path);
        const std::string content{std::istreambuf_iterator<char>(file), {}};
        recording->add(path, std::as_bytes(std::span(content)));
    }
    for (const std::string& digits : options.hex) {
        recording->add("--hex", from_hex(digits).value());
    }
    return recording;
}

std::unique_ptr<Recording> open_recording_bytes(Bytes content, const InputOptions& /*options*/) {
    auto recording = std::make_unique<PlainRecording>();
    recording->add("memory", content);
    return recording;
}

}  // namespace northmark
