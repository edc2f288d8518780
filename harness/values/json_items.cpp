#include "harness/values/json_items.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "harness/values/detail/json_element.hpp"
#include "northmark/codec/numbers.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

using JsonKind = JsonValue::Kind;

[[noreturn]] void refuse_json(const Field& field, std::string_view cause) {
    throw Error(fmt::format("{}: {}", field.path, cause));
}

void require_kind(const Field& field, const JsonValue& value, JsonKind kind) {
    if (value.kind != kind) {
        refuse_json(field, kind == JsonKind::array ? "it takes an array" : "it takes an object");
    }
}

/// The reverse of how `JsonFormat` escapes octets. The parser has checked the UTF-8.
std::string to_latin1(const Field& field, std::string_view utf8) {
    std::string octets;
    for (std::size_t at = 0; at < utf8.size(); ++at) {
        unsigned code = static_cast<unsigned char>(utf8[at]);
        if ((code == 0xC2 || code == 0xC3) && at + 1 < utf8.size()) {
            code = (code & 0x03) << 6 | (static_cast<unsigned char>(utf8[++at]) & 0x3FU);
        } else if (code >= 0x80) {
            refuse_json(field, "it holds a character that does not fit one octet");
        }
        octets += static_cast<char>(code);
    }
    return octets;
}

class JsonItemSetter {
public:
    JsonItemSetter(RecordBuilder& builder, bool has_former_scales)
        : builder_(builder), edition_(builder.edition()), has_former_scales_(has_former_scales) {}

    std::vector<GivenElement> set_record(const JsonValue& items) {
        // First, since an entry passes through the place of the item of the same name.
        if (const JsonValue* rfs = items.find(edition_.rfs().name)) {
            set_rfs(*rfs);
        }
        for (const JsonValue& member : items.members) {
            if (items.find(member.key) != &member) {
                throw Error(fmt::format("item {} is given twice", terminal_safe(member.key)));
            }
            if (member.key != edition_.rfs().name) {
                set(item_named(member.key), member, 0);
            }
        }
        set_postponed();
        return std::move(given_);
    }

private:
    /// A choice, or an explicit item that one lays out. It waits until the selectors are set.
    struct Postponed {
        const Field* field;
        const JsonValue* value;
        std::size_t repetition;
    };

    [[nodiscard]] const Field& item_named(const std::string& name) const {
        const auto items = edition_.items();
        const auto item = std::ranges::find(items, name, &Field::name);
        if (item == items.end()) {
            throw Error(terminal_safe(edition_.unknown_path_message(name)));
        }
        return *item;
    }

    void set_rfs(const JsonValue& entries) {
        const Field& rfs = edition_.rfs();
        require_kind(rfs, entries, JsonKind::array);
        builder_.add(rfs);
        for (const JsonValue& entry : entries.members) {
            if (entry.kind != JsonKind::object || entry.members.size() != 1) {
                refuse_json(rfs, "each entry is an object with one item");
            }
            const Field& item = item_named(entry.members.front().key);
            items_in_rfs_ |= bit_at(item.item);
            set(item, entry.members.front(), 0);
            set_postponed();
            builder_.move_to_rfs(item);
        }
    }

    void set_postponed() {
        while (!postponed_.empty()) {
            const Postponed next = postponed_.back();
            postponed_.pop_back();
            if (next.field->shape == Shape::choice) {
                set(alternative_of(*next.field), *next.value, next.repetition);
            } else {
                set_explicit(*next.field, alternative_of(next.field->parts.front()), *next.value);
            }
        }
    }

    [[nodiscard]] const Field& alternative_of(const Field& choice) const {
        const Field& alternative = *builder_.resolve(choice);
        for (const Field* made = alternative.choice; made != nullptr; made = made->choice) {
            require_selectors_in_reach(*made);
        }
        return alternative;
    }

    /// The builder cannot read a selector across the border of RFS, and would pick the default.
    void require_selectors_in_reach(const Field& choice) const {
        for (const Field* selector : choice.selectors) {
            const std::uint64_t both = bit_at(choice.item) | bit_at(selector->item);
            if (selector->item != choice.item && (both & items_in_rfs_) != 0) {
                refuse_json(choice, "it depends on " + selector->path + ": give both outside RFS");
            }
        }
    }

    void set(const Field& field, const JsonValue& value, std::size_t repetition) {
        if (field.shape == Shape::choice) {
            postponed_.push_back({&field, &value, repetition});
        } else if (field.shape == Shape::element) {
            set_element(field, value, repetition);
        } else if (field.shape == Shape::explicit_length) {
            set_explicit(field, value);
        } else if (field.shape == Shape::repetitive_fx && value.kind == JsonKind::object) {
            // Earlier releases read I032/050 as one part.
            set(field.parts.front(), value, 0);
        } else if (field.stride != 0) {
            require_kind(field, value, JsonKind::array);
            builder_.add(field);
            for (std::size_t index = 0; index < value.members.size(); ++index) {
                set(field.parts.front(), value.members[index], index);
            }
        } else {
            set_parts(field, value, repetition);
        }
    }

    void set_explicit(const Field& field, const JsonValue& value) {
        if (field.parts.empty()) {
            if (value.kind != JsonKind::string) {
                refuse_json(field, "it has no known layout, so it takes hex digits");
            }
            builder_.set(field, to_latin1(field, value.text));
        } else if (field.parts.front().shape == Shape::choice) {
            postponed_.push_back({&field, &value, 0});
        } else {
            set_explicit(field, field.parts.front(), value);
        }
    }

    /// A string gives the octets of the item, unless its layout is itself shown as one.
    void set_explicit(const Field& field, const Field& layout, const JsonValue& value) {
        if (value.kind == JsonKind::string && !values_detail::may_be_shown_as_string(layout)) {
            builder_.set(field, to_latin1(field, value.text));
        } else {
            set(layout, value, 0);
        }
    }

    void set_parts(const Field& field, const JsonValue& value, std::size_t repetition) {
        require_kind(field, value, JsonKind::object);
        builder_.add(field, repetition);
        for (const JsonValue& member : value.members) {
            const auto part = std::ranges::find(field.parts, member.key, &Field::name);
            if (part == field.parts.end() || member.key.empty()) {
                throw Error(
                    terminal_safe(edition_.unknown_path_message(field.path + '/' + member.key)));
            }
            if (value.find(member.key) != &member) {
                refuse_json(*part, "it is given twice");
            }
            set(*part, member, repetition);
        }
    }

    void set_element(const Field& field, const JsonValue& value, std::size_t repetition) {
        given_.push_back({&value, &field, repetition});
        if (value.kind == JsonKind::string) {
            builder_.set(field, to_latin1(field, value.text), repetition);
            return;
        }
        if (value.kind != JsonKind::number) {
            const bool is_string = field.is_text() || field.is_hex();
            refuse_json(field, is_string ? "it takes a string" : "it takes a number");
        }
        // A double would round a whole number of over 53 bits.
        const auto count = parse_number<std::int64_t>(value.text);
        if (count && field.content != Content::quantity && !field.is_text() &&
            field.fitting.contains(*count) && field.bits <= word_bits) {
            builder_.set_raw(field, field.raw_of(*count), repetition);
        } else {
            builder_.set(field, in_present_terms(field, value.number), repetition);
        }
    }

    /// The number that has today the bits which `number` had in an earlier release.
    [[nodiscard]] double in_present_terms(const Field& field, double number) const {
        const Structure& structure = *field.structure;
        if (structure.former_scale && has_former_scales_) {
            return number / structure.former_scale->to_double() * structure.scale.to_double();
        }
        const double span = field.number_of(field.fitting.highest - field.fitting.lowest + 1);
        const bool has_other_sign = field.is_signed ? number >= span / 2 && number < span
                                                    : number < 0 && number >= -span / 2;
        return structure.had_other_sign && has_other_sign ? number - std::copysign(span, number)
                                                          : number;
    }

    RecordBuilder& builder_;
    const Edition& edition_;
    bool has_former_scales_;
    std::vector<Postponed> postponed_;
    std::vector<GivenElement> given_;
    std::uint64_t items_in_rfs_ = 0;
};

}  // namespace

std::vector<GivenElement> set_items(RecordBuilder& builder, const JsonValue& items,
                                    bool has_former_scales) {
    if (items.kind != JsonKind::object) {
        throw Error("\"items\" takes an object");
    }
    builder.clear();
    auto given = JsonItemSetter(builder, has_former_scales).set_record(items);
    if (const auto& error = builder.error()) {
        throw Error(error->message());
    }
    return given;
}

}  // namespace northmark
