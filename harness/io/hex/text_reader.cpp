#include <utility>

#include <fmt/core.h>

#include "harness/io/blocks/wrapper_search.hpp"
#include "harness/io/containers/day_clock.hpp"
#include "harness/io/containers/readers.hpp"
#include "harness/io/hex/text_datagrams.hpp"
#include "harness/io/hex/wrapped_lines.hpp"
#include "harness/io/inputs/octets.hpp"
#include "harness/support/error.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::io_detail {
namespace {

class TextReader final : public PacketSource {
public:
    TextReader(Container container, InputWindow& input, const ReadContext& context)
        : datagrams_(container, context.options.skip.head != 0),
          input_(input),
          context_(context),
          packet_{.input = context.input} {}

    const Packet* next() override {
        while (auto entry = next_entry()) {
            packet_.number = entry->line;
            line_ = std::move(entry->content);
            if (line_.problem.empty()) {
                wrapper_search_.observe(context_.recogniser, line_.datagram, context_.options.skip);
                unwrap_into(packet_, line_.datagram, context_.options.skip);
                wrapped_lines_.observe(packet_.payload);
                packet_.time = line_time();
                return &packet_;
            }
            context_.report(
                CaptureRule::malformed, entry->line, std::nullopt,
                fmt::format("{}line {} was skipped: {}", entry->is_dump ? "the dump at " : "",
                            entry->line, line_.problem));
        }
        wrapper_search_.conclude(context_.notes, context_.name);
        wrapped_lines_.conclude(context_);
        return nullptr;
    }

private:
    std::optional<TextEntry> next_entry() {
        for (;;) {
            if (auto entry = datagrams_.take()) {
                return entry;
            }
            const auto line = next_line();
            if (!line) {
                datagrams_.finish();
                return datagrams_.take();
            }
            datagrams_.add(*line);
        }
    }

    std::optional<CaptureTime> line_time() {
        if (!line_.stamp) {
            return std::nullopt;
        }
        const CaptureTime time = line_.stamp->time;
        return line_.stamp->is_time_of_day ? clock_.place(time.time_since_epoch()) : time;
    }

    std::optional<std::string_view> next_line() {
        std::size_t end = text_.find('\n', consumed_);
        while (end == std::string::npos && !is_decoded_) {
            text_.erase(0, std::exchange(consumed_, 0));
            const std::size_t searched = text_.size();
            if (searched > TextLines::longest_line) {
                throw Error(fmt::format("{}: line {} is over {} MiB long", context_.name,
                                        datagrams_.lines_added() + 1,
                                        TextLines::longest_line / mebibyte));
            }
            decode_more();
            end = text_.find('\n', searched);
        }
        if (consumed_ >= text_.size()) {
            return std::nullopt;
        }
        const std::string_view line = std::string_view(text_).substr(0, end).substr(consumed_);
        consumed_ += line.size() + 1;
        return line;
    }

    void decode_more() {
        if (input_.fill(1)) {
            decoder_.decode(as_characters(input_.view()), text_);
            input_.consume(input_.size());
        } else {
            decoder_.finish(text_);
            is_decoded_ = true;
        }
    }

    TextDatagrams datagrams_;
    InputWindow& input_;
    const ReadContext& context_;
    TextDecoder decoder_;
    std::string text_;
    std::size_t consumed_ = 0;
    bool is_decoded_ = false;
    TextLine line_;
    DayClock clock_;
    WrapperSearch wrapper_search_;
    WrappedLines wrapped_lines_;
    Packet packet_;
};

}  // namespace

Reader read_text_lines(Container container, InputWindow& input, const ReadContext& context) {
    return std::make_unique<TextReader>(container, input, context);
}

}  // namespace northmark::io_detail
