#include "harness/io/inputs/input_set.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "harness/io/hex/text_datagrams.hpp"
#include "harness/io/packets/packet_filter.hpp"
#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {
namespace {

constexpr std::string_view hex_input_name = "--hex";

/// A mistake on the command line is the user's, and so no finding.
std::string checked_hex_text(const std::vector<std::string>& values, Wrapper wrapper) {
    std::string text;
    for (const std::string& value : values) {
        const auto entries = text_entries(decode_text(value), {Container::hex, wrapper.head != 0});
        if (entries.empty()) {
            throw Error("--hex was given without any hex digits");
        }
        for (const TextEntry& entry : entries) {
            if (!entry.content.problem.empty()) {
                throw Error("--hex cannot be read: " + entry.content.problem);
            }
        }
        text += value + '\n';
    }
    return text;
}

/// Empty for a pipe.
std::optional<std::uint64_t> size_of_input(const InputPlan& plan) {
    if (plan.content) {
        return 0;
    }
    std::error_code failure;
    const std::uintmax_t size =
        std::filesystem::file_size(plan.name == "-" ? "/dev/stdin" : plan.name, failure);
    return failure ? std::nullopt : std::optional(size);
}

std::optional<std::uint64_t> total_size_of(const std::vector<InputPlan>& plans) {
    std::uint64_t total = 0;
    for (const InputPlan& plan : plans) {
        const auto size = size_of_input(plan);
        if (!size) {
            return std::nullopt;
        }
        total += *size;
    }
    return total;
}

std::string list_some(const std::vector<SkippedTraffic>& skipped) {
    constexpr std::size_t most_listed = 3;
    std::string list;
    for (const SkippedTraffic& traffic :
         std::span(skipped).first(std::min(skipped.size(), most_listed))) {
        list += fmt::format("{}{} ({}, {})", list.empty() ? "" : ", ", traffic.what,
                            counted(traffic.packets, "packet"), traffic.reason);
    }
    if (skipped.size() > most_listed) {
        list += fmt::format(" and {} more", with_commas(skipped.size() - most_listed));
    }
    return list;
}

}  // namespace

InputSet::InputSet(std::vector<InputPlan> plans, InputOptions options)
    : options_(std::move(options)),
      hex_text_(checked_hex_text(options_.hex, options_.skip)),
      plans_(std::move(plans)),
      recogniser_(options_.catalog),
      progress_(options_.progress, total_size_of(plans_)) {
    if (!hex_text_.empty()) {
        plans_.push_back({std::string(hex_input_name), std::as_bytes(std::span(hex_text_))});
    }
    for (const InputPlan& plan : plans_) {
        inputs_.push_back({plan.name});
    }
    if (std::ranges::count(plans_, "-", &InputPlan::name) > 1) {
        throw Error("stdin can be read only once");
    }
    if (!options_.filter.empty()) {
        const PacketFilter trial(options_.filter);  // Fail now, whatever the inputs are.
    }
}

bool InputSet::can_reopen(std::uint32_t index) const {
    const InputPlan& plan = plans_[index];
    return plan.name != "-" && plan.name != "/dev/stdin" && size_of_input(plan).has_value();
}

bool InputSet::can_reopen() const {
    for (std::uint32_t index = 0; index < input_count(); ++index) {
        if (!can_reopen(index)) {
            return false;
        }
    }
    return true;
}

std::string InputSet::shown_name(std::uint32_t index) const {
    return plans_[index].name == "-" ? "stdin" : plans_[index].name;
}

std::unique_ptr<OpenInput> InputSet::open_with(ReadContext context,
                                               std::function<void(std::size_t)> on_read) {
    const InputPlan& plan = plans_[context.input];
    auto stream = plan.content ? open_memory_stream(*plan.content)
                               : open_file_stream(plan.name, std::move(on_read));
    const bool is_hex = plan.content && plan.name == hex_input_name;
    return std::make_unique<OpenInput>(
        std::move(stream), is_hex ? Container::hex : options_.container, std::move(context));
}

std::unique_ptr<OpenInput> InputSet::open(std::uint32_t index) {
    const auto on_finding = [this](const CaptureFinding& finding) {
        progress_.erase();
        report(finding);
    };
    auto input = open_with({options_, recogniser_, notes_, index, shown_name(index), on_finding},
                           [this](std::size_t octets) { progress_.advance(octets); });
    const Detection& detection = input->detection();
    if (!detection.container && !plans_[index].is_from_folder) {
        throw Error(fmt::format("{} {}", shown_name(index), detection.refusal));
    }
    inputs_[index].container = detection.container;
    return input;
}

std::optional<CaptureTime> InputSet::peek_first_time(std::uint32_t index) {
    ReadingNotes unheard;
    const auto input = open_with(
        {options_, recogniser_, unheard, index, shown_name(index), [](const CaptureFinding&) {}},
        [](std::size_t) {});
    const Packet* packet = input->detection().container ? input->next() : nullptr;
    return packet != nullptr ? packet->time : std::nullopt;
}

const Packet* InputSet::first_packet(OpenInput& input, std::uint32_t index) {
    const Detection& detection = input.detection();
    const Packet* packet = detection.container ? input.next() : nullptr;
    has_found_packet_ = has_found_packet_ || packet != nullptr;
    if (packet == nullptr && (!detection.container || input_count() > 1 || options_.shard)) {
        progress_.erase();
        report(
            {.rule =
                 detection.may_be_damaged_recording ? CaptureRule::garbage : CaptureRule::set_aside,
             .input = index,
             .message = fmt::format("{} {}", shown_name(index),
                                    detection.container ? "holds no ASTERIX" : detection.refusal)});
    }
    return packet;
}

void InputSet::finish() {
    progress_.erase();
    const std::vector<SkippedTraffic> traffic = skipped();
    if (!has_found_packet_ && !traffic.empty() && error_count() == 0 && !options_.shard) {
        throw Error(fmt::format("no ASTERIX was found in {}, only {}",
                                input_count() == 1 ? shown_name(0) : "the inputs",
                                list_some(traffic)));
    }
}

}  // namespace northmark::io_detail
