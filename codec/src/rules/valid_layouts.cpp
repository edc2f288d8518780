#include "northmark/codec/valid_layouts.hpp"

#include <algorithm>

#include "northmark/codec/check.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {
namespace {

using detail::CompiledCondition;
using detail::CompiledPresence;
using detail::Extent;
using detail::Screen;

/// With the three octets before it, a record must fill a word.
constexpr std::size_t shortest_layout = word_octets - block_header_size;
constexpr std::size_t longest_layout = 512;

void mark_with_parts(const Field& field, std::vector<bool>& marks) {
    marks[field.index] = true;
    for (const Field& part : field.parts) {
        mark_with_parts(part, marks);
    }
}

/// A path that is not direct may stand for a repetition, a layout or any alternative.
void mark_all_it_may_mean(const Edition& edition, const Field& field, std::vector<bool>& marks) {
    mark_with_parts(field.is_direct ? field : edition.items()[field.item], marks);
}

/// By `Field::index`: whether the element's value bears on more than its own legality. Every rule
/// that looks at a value beside others must have its elements marked here.
std::vector<bool> decisive_elements(const Edition& edition) {
    std::vector<bool> marks(edition.fields().size());
    for (const Field& field : edition.fields()) {
        if (field.is_selector) {
            marks[field.index] = true;
        }
        if (field.structure->role == Role::message_type) {
            mark_all_it_may_mean(edition, field, marks);
        }
    }
    for (const CompiledPresence& presence : edition.presence_tables().rules) {
        for (const CompiledCondition& when : presence.conditions) {
            if (!when.condition->values.empty()) {
                mark_all_it_may_mean(edition, *when.field, marks);
            }
        }
        if (presence.rule->kind == PresenceRule::Kind::nonzero) {
            for (const Field* field : presence.fields) {
                mark_with_parts(*field->unit, marks);
            }
        }
    }
    return marks;
}

/// Empty when every value of the element is legal.
std::optional<Screen> screen_of(const Field& element) {
    if (element.choice != nullptr) {
        return Screen{.field = &element};
    }
    const std::vector<Screen>& screens = element.unit->screens;
    const auto found = std::ranges::find(screens, &element, &Screen::field);
    return found == screens.end() ? std::nullopt : std::optional(*found);
}

std::size_t begin_of(const Record& record) {
    return record.offset() - record.block().offset;
}

}  // namespace

LayoutPlace LayoutPlace::of(const Value& value, const Record& record) {
    const auto bit = static_cast<std::int32_t>(value.bit() - begin_of(record) * 8);
    const auto last_word =
        static_cast<std::int32_t>(record.octets().size()) - std::int32_t{word_octets};
    const std::int32_t octet = std::min(bit / 8, last_word);
    return {octet, static_cast<std::uint32_t>(bit - octet * 8)};
}

/// Takes the free values of a sample out of a layout's mask.
class RecordLayout::Reader : public RecordVisitor {
public:
    Reader(const Record& sample, const std::vector<bool>& is_decisive, RecordLayout& layout)
        : sample_(sample), is_decisive_(is_decisive), layout_(layout) {}

    void element(const Value& value) {
        if (is_decisive_[value.field().index]) {
            return;
        }
        const std::size_t bit = value.bit() - begin_of(sample_) * 8;
        set_free(bit, value.field().bits);
        if (auto screen = screen_of(value.field())) {
            screen->bit_offset = static_cast<std::uint32_t>(bit);
            layout_.free_values_.push_back({LayoutPlace::of(value, sample_), *screen});
        }
    }

    void opaque(const Field& item, Bytes content) {
        if (item.parts.empty() && !is_decisive_[item.index]) {
            const auto begin = static_cast<std::size_t>(content.data() - sample_.octets().data());
            set_free(begin * 8, content.size() * 8);
        }
    }

private:
    void set_free(std::size_t bit, std::size_t width) {
        for (const std::size_t end = bit + width; bit < end; bit += word_bits) {
            write_bits(layout_.mask_, bit,
                       static_cast<unsigned>(std::min<std::size_t>(end - bit, word_bits)), 0);
        }
    }

    const Record& sample_;
    const std::vector<bool>& is_decisive_;
    RecordLayout& layout_;
};

RecordLayout::RecordLayout(const Record& sample, const std::vector<bool>& is_decisive,
                           std::size_t index)
    : size_(sample.octets().size()),
      index_(index),
      fixed_(sample.octets().begin(), sample.octets().end()),
      mask_(size_, std::byte{0xFF}) {
    Reader reader(sample, is_decisive, *this);
    visit(sample, reader);
    std::ranges::transform(fixed_, mask_, fixed_.begin(), std::bit_and());
    add_words();
}

void RecordLayout::add_words() {
    const auto word_at = [](const Buffer& octets, std::ptrdiff_t octet) {
        std::array<std::byte, word_octets> word{};
        const std::ptrdiff_t before = std::max<std::ptrdiff_t>(-octet, 0);
        std::copy_n(octets.begin() + octet + before, std::ssize(word) - before,
                    word.begin() + before);
        return std::bit_cast<std::uint64_t>(word);
    };
    const std::ptrdiff_t last = std::ssize(mask_) - std::ptrdiff_t{word_octets};
    for (std::ptrdiff_t next = 0; next < std::ssize(mask_);) {
        if (mask_[static_cast<std::size_t>(next)] == std::byte{0}) {
            ++next;
            continue;
        }
        const std::ptrdiff_t octet = std::min(next, last);
        words_.push_back({octet, word_at(mask_, octet), word_at(fixed_, octet)});
        next += std::ptrdiff_t{word_octets};
    }
}

bool RecordLayout::is_legal(const FreeValue& value, Bytes block, std::size_t begin,
                            std::vector<Fault>& scratch) {
    scratch.clear();
    check_value(Value(*value.screen.field, block, begin * 8 + value.screen.bit_offset), scratch);
    return scratch.empty();
}

std::optional<ValidLayouts::Fork> ValidLayouts::fork_between(const RecordLayout& known,
                                                             const RecordLayout& added) {
    for (std::size_t octet = 0; octet < std::min(known.size(), added.size()); ++octet) {
        Fork fork{octet, octet_at(known.mask_, octet) & octet_at(added.mask_, octet)};
        const unsigned of_known = octet_at(known.fixed_, octet) & fork.mask;
        const unsigned of_added = octet_at(added.fixed_, octet) & fork.mask;
        if (of_known != of_added) {
            fork.branches[of_known] = static_cast<Branch>(known.index() + 1);
            fork.branches[of_added] = static_cast<Branch>(added.index() + 1);
            return fork;
        }
    }
    return std::nullopt;
}

const RecordLayout* ValidLayouts::learn(const Record& record) {
    const std::size_t size = record.octets().size();
    if (layouts_.size() == most_layouts || size < shortest_layout || size > longest_layout ||
        find(record.block(), begin_of(record)) != nullptr) {
        return nullptr;
    }
    Branch& branch = *descend(record.block().octets, begin_of(record));
    if (branch < no_branch) {
        return nullptr;
    }
    if (is_decisive_.empty()) {
        is_decisive_ = decisive_elements(record.edition());
    }
    RecordLayout added(record, is_decisive_, layouts_.size());
    if (branch == no_branch) {
        branch = static_cast<Branch>(added.index() + 1);
    } else if (const auto fork =
                   fork_between(layouts_[static_cast<std::size_t>(branch) - 1], added)) {
        // First, because adding a fork may move the one that holds the branch.
        branch = static_cast<Branch>(-std::ssize(forks_) - 1);
        forks_.push_back(*fork);
    } else {
        return nullptr;
    }
    return &layouts_.emplace_back(std::move(added));
}

}  // namespace northmark
