#include <fmt/core.h>

#include "harness/io/blocks/block_cutter.hpp"
#include "harness/io/blocks/wrapper_search.hpp"
#include "harness/io/containers/readers.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {
namespace {

class RawReader final : public PacketSource {
public:
    RawReader(InputWindow& input, const ReadContext& context)
        : input_(input),
          context_(context),
          wrapper_(context.options.skip),
          cutter_(context.recogniser, wrapper_),
          packet_{.input = context.input} {}

    const Packet* next() override {
        if (const std::size_t size = familiar_size_; size != 0) [[likely]] {
            familiar_size_ = cutter_.familiar_size(input_.view(), size);
            if (familiar_size_ != 0) [[likely]] {
                return take(size, wrapper_);
            }
        }
        return next_with_care();
    }

private:
    const Packet* take(std::size_t size, Wrapper wrapper) {
        const std::uint64_t start = input_.offset();
        const Bytes octets = input_.view().first(size);
        input_.consume(size);
        unwrap_into(packet_, octets, wrapper);
        packet_.base_offset += start;
        ++packet_.number;
        return &packet_;
    }

    [[gnu::noinline]] const Packet* next_with_care() {
        Cut cut = next_cut();
        if (cut.kind != Cut::Kind::block) {
            cut = skip_to_packet(cut);
        }
        if (cut.kind != Cut::Kind::block) {
            return cut.size != 0 ? take(cut.size, {.head = wrapper_.head}) : nullptr;
        }
        familiar_size_ = cutter_.familiar_size(input_.view(), cut.size);
        return take(cut.size, wrapper_);
    }

    Cut next_cut() {
        return input_.fill(1) ? cutter_.next(input_.view(), input_.is_last()) : Cut{};
    }

    /// Gives a block or the remains, and a size of 0 at the end.
    Cut skip_to_packet(Cut cut) {
        const std::uint64_t start = input_.offset();
        while (input_.size() != 0 &&
               (cut.kind == Cut::Kind::wait || cut.kind == Cut::Kind::garbage)) {
            if (cut.kind == Cut::Kind::wait) {
                input_.fill(input_.size() + 1);
            }
            input_.consume(cut.size);
            cut = next_cut();
        }
        if (const std::uint64_t skipped = input_.offset() - start; skipped != 0) {
            context_.report(CaptureRule::garbage, std::nullopt, start,
                            fmt::format("skipped {} in which no block was found, up to {}",
                                        counted(skipped, "octet"),
                                        cut.size == 0 ? "the end of the file"
                                                      : fmt::format("offset {}", input_.offset())));
        }
        if (cut.kind == Cut::Kind::remains && wrapper_ != Wrapper{}) {
            // The remains may be all wrapper, or a whole block, and then give no other finding.
            context_.report(CaptureRule::truncated, packet_.number + 1, input_.offset(),
                            "the file ends within a wrapped block");
        }
        return cut;
    }

    InputWindow& input_;
    const ReadContext& context_;
    Wrapper wrapper_;
    BlockCutter cutter_;
    std::size_t familiar_size_ = 0;  ///< Of the next block, if it is known to be familiar.
    Packet packet_;
};

}  // namespace

Reader read_raw(InputWindow& input, const ReadContext& context) {
    return std::make_unique<RawReader>(input, context);
}

}  // namespace northmark::io_detail
