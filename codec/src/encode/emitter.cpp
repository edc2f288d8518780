// How a RecordBuilder's units become octets: FSPEC, indicators, FX bits, counts and lengths.
#include "northmark/codec/record_builder.hpp"

namespace northmark {

class RecordBuilder::Emitter {
public:
    Emitter(const RecordBuilder& builder, Buffer& out)
        : builder_(builder), out_(out), end_(out.size()) {}

    /// Ends `out` after what has been emitted, and returns the first error.
    std::optional<EncodeError> finish() {
        out_.resize(end_);
        return std::move(error_);
    }

    void record() {
        const detail::UapTable* uap = pick_uap();
        if (uap == nullptr) {
            return;
        }
        std::uint64_t frns = 0;
        for (std::uint64_t items = builder_.items_; items != 0;) {
            frns |= bit_at(uap->slot_of_item[take_lowest(items)]);
        }
        fx_indicator(frns);
        while (frns != 0) {
            const detail::UapSlot& slot = uap->slots[take_lowest(frns)];
            if (slot.fixed_size != 0) {
                put_draft(builder_.drafts_[slot.item]);
            } else if (slot.item == detail::rfs_item) {
                rfs(*uap);
            } else {
                unit(*slot.field);
            }
        }
    }

    void unit(const Field& field) {
        const Draft& draft = builder_.drafts_[field.index];
        if (field.shape == Shape::compound) {
            compound(field, draft.slots);
            return;
        }
        const std::size_t begin = end_;
        put_draft(draft);
        if (field.shape == Shape::extended) {
            link_parts(field, begin);
        } else if (field.shape == Shape::repetitive) {
            out_[begin] = static_cast<std::byte>((draft.size - 1) / field.stride);
        } else if (field.shape == Shape::repetitive_fx) {
            link_repetitions(field, begin);
        } else if (field.shape == Shape::explicit_length) {
            finish_explicit(field, draft, begin);
        }
    }

private:
    static constexpr std::byte fx{1};
    static constexpr std::size_t largest_octet = 255;

    /// `out_` grows ahead in steps, which is cheaper than appending to it piece by piece.
    std::byte* room(std::size_t size) {
        constexpr std::size_t step = 128;
        if (end_ + size > out_.size()) [[unlikely]] {
            out_.resize(end_ + size + step);
        }
        return out_.data() + end_;
    }

    void put(std::byte octet) {
        std::byte* at = room(1);
        ++end_;
        *at = octet;
    }

    /// Drafts are kept in whole words.
    [[gnu::always_inline]] void put_draft(const Draft& draft) {
        const std::size_t size = draft.size;
        std::byte* at = room(size + word_octets);
        const std::byte* from = draft.octets.data();
        end_ += size;
        if (size != 0 && size <= word_octets) [[likely]] {
            std::memcpy(at, from, word_octets);
        } else {
            std::copy_n(from, size, at);
        }
    }

    [[gnu::cold]] void fail(const Field* field, std::string cause) {
        if (!error_) {
            error_ = EncodeError{field == nullptr ? "" : field->path, std::move(cause)};
        }
    }

    const detail::UapTable* pick_uap() {
        const Edition& edition = *builder_.edition_;
        const detail::UapTable* uap = edition.uap_tables().data();
        if (const Field* selector = edition.uap_selector()) {
            const auto value = builder_.raw_value(*selector);
            uap = value ? edition.uap_table_for(*value) : nullptr;
            if (uap == nullptr) {
                fail(selector, "it must be set to a value that picks a UAP");
                return nullptr;
            }
        }
        if (builder_.items_ == 0) {
            fail(nullptr, "the record has no item");
        }
        if ((builder_.items_ & ~uap->items) != 0) {
            require_in_uap(*uap, builder_.items_);
        }
        return error_ ? nullptr : uap;
    }

    void require_in_uap(const detail::UapTable& uap, std::uint64_t items) {
        if (std::uint64_t foreign = items & ~uap.items; foreign != 0) {
            const Edition& edition = *builder_.edition_;
            const std::size_t item = take_lowest(foreign);
            const std::string& name = uap.uap->name;
            fail(item == detail::rfs_item ? &edition.rfs() : &edition.items()[item],
                 "it is not in the " + (name.empty() ? "" : name + ' ') + "UAP");
        }
    }

    void fx_indicator(std::uint64_t slots) {
        do {
            const auto selected = std::byte{detail::mirrored[slots & low_bits(7)]};
            slots >>= 7;
            put(slots == 0 ? selected : selected | fx);
        } while (slots != 0);
    }

    void compound(const Field& field, std::uint64_t slots) {
        const std::size_t indicator_octets = field.structure->indicator_octets;
        if (indicator_octets == 0) {
            fx_indicator(slots);
        }
        for (std::size_t octet = 0; octet < indicator_octets; ++octet) {
            put(std::byte{detail::mirrored[slots >> (8 * octet) & low_bits(8)]});
        }
        while (slots != 0) {
            unit(field.parts[take_lowest(slots)]);
        }
    }

    void link_parts(const Field& field, std::size_t begin) {
        for (const std::size_t end : field.part_ends) {
            if (begin + end >= end_) {
                return;
            }
            out_[begin + end - 1] |= fx;
        }
    }

    void link_repetitions(const Field& field, std::size_t begin) {
        if (begin == end_) {
            fail(&field, "it needs at least one repetition");
        }
        for (std::size_t end = begin + field.stride; end < end_; end += field.stride) {
            out_[end - 1] |= fx;
        }
    }

    void finish_explicit(const Field& field, const Draft& draft, std::size_t begin) {
        if (draft.slots != 0) {
            end_ = begin + 1;
            unit(field.parts.front());
        }
        if (end_ - begin > largest_octet) {
            fail(&field, "it holds 254 octets at most");
        }
        out_[begin] = static_cast<std::byte>(end_ - begin);
    }

    void rfs(const detail::UapTable& uap) {
        if (builder_.rfs_entries_.size() > largest_octet) {
            fail(&builder_.edition_->rfs(), "it holds 255 entries at most");
        }
        put(static_cast<std::byte>(builder_.rfs_entries_.size()));
        for (const RfsEntry& entry : builder_.rfs_entries_) {
            require_in_uap(uap, bit_at(entry.item->item));
            put(static_cast<std::byte>(uap.slot_of_item[entry.item->item] + 1));
            std::ranges::copy(entry.octets, room(entry.octets.size()));
            end_ += entry.octets.size();
        }
    }

    const RecordBuilder& builder_;
    Buffer& out_;
    std::size_t end_;
    std::optional<EncodeError> error_;
};

RecordBuilder& RecordBuilder::move_to_rfs(FieldRef item) {
    const Field* found = look_up(item);
    if (found == nullptr) {
        return *this;
    }
    if (found->parent != nullptr || !detail::is_standard_item(*found)) {
        return refuse(*found, "RFS carries standard items only");
    }
    bring_in(*found);
    RfsEntry entry{found, {}};
    Emitter emitter(*this, entry.octets);
    emitter.unit(*found);
    if (const auto error = emitter.finish()) {
        return refuse(*found, error->cause);
    }
    rfs_entries_.push_back(std::move(entry));
    bring_in(edition_->rfs());
    return remove(*found);
}

std::optional<EncodeError> RecordBuilder::append_to(Buffer& out) const {
    if (error_) {
        return error_;
    }
    const std::size_t begin = out.size();
    Emitter emitter(*this, out);
    emitter.record();
    std::optional<EncodeError> error = emitter.finish();
    if (!error && out.size() - begin > largest_block_size - block_header_size) {
        error = EncodeError{"", "the record is too long for a block"};
    }
    if (error) {
        out.resize(begin);
    }
    return error;
}

std::optional<EncodeError> RecordBuilder::append_block_to(Buffer& out) const {
    const std::size_t start = begin_block(out, edition_->category());
    std::optional<EncodeError> error = append_to(out);
    if (error || !end_block(out, start)) {
        out.resize(start);
    }
    return error;
}

}  // namespace northmark
