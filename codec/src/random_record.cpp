#include "northmark/codec/random_record.hpp"

#include <algorithm>

namespace northmark {
namespace {

using RandomValues = RandomOptions::Values;

bool depends_on_selector(const Field& field) {
    return field.shape == Shape::choice || std::ranges::any_of(field.parts, depends_on_selector);
}

class RandomFiller {
public:
    RandomFiller(RecordBuilder& builder, std::mt19937_64& random, const RandomOptions& options,
                 std::vector<Assignment>& assignments)
        : builder_(builder), random_(random), options_(options), assignments_(assignments) {}

    void record() {
        const Edition& edition = builder_.edition();
        const detail::UapTable& uap = edition.uap_tables()[below(edition.uap_tables().size())];
        std::vector<const Field*> items;
        for (const Field& item : edition.items()) {
            if ((uap.items & bit_at(item.item)) != 0) {
                items.push_back(&item);
            }
        }
        std::ranges::stable_partition(
            items, [](const Field* item) { return !depends_on_selector(*item); });
        const Field* selector = edition.uap_selector();
        const std::size_t surely = selector ? selector->item : items.at(below(items.size()))->item;
        selector_values_ = uap.uap->selected_by;
        for (const Field* item : items) {
            if (item->item == surely || is_chosen()) {
                unit(*item);
            }
        }
    }

    void unit(const Field& field) {
        builder_.add(field);
        if (field.shape == Shape::compound) {
            compound(field);
        } else if (field.shape == Shape::explicit_length) {
            explicit_item(field);
        } else if (field.shape == Shape::extended) {
            extended(field);
        } else if (field.stride != 0) {
            // An explicit item around it has room for 254 octets in all.
            const std::size_t most = is_in_explicit_item_ ? 1 : options_.most_repetitions;
            const std::size_t count = 1 + below(most);
            for (std::size_t repetition = 0; repetition < count; ++repetition) {
                fixed(field.parts.front(), repetition);
            }
        } else {
            fixed(field, 0);
        }
    }

private:
    std::uint64_t below(std::uint64_t bound) { return bound == 0 ? 0 : random_() % bound; }

    bool is_chosen() {
        constexpr std::uint64_t steps = 1000;
        return static_cast<double>(below(steps)) < options_.density * steps;
    }

    /// An index under `count`, by the kind of values asked for.
    std::uint64_t pick(std::uint64_t count) {
        constexpr std::uint64_t ends_one_time_in = 8;
        const std::uint64_t lot = below(ends_one_time_in);
        if (options_.values == RandomValues::highest) {
            return count - 1;
        }
        if (options_.values == RandomValues::lowest || lot == 0) {
            return 0;
        }
        return lot == 1 ? count - 1 : below(count);
    }

    void compound(const Field& field) {
        std::vector<const Field*> subfields;
        for (const Field& part : field.parts) {
            if (part.shape != Shape::spare) {
                subfields.push_back(&part);
            }
        }
        const std::uint64_t surely = below(subfields.size());
        for (std::size_t index = 0; index < subfields.size(); ++index) {
            if (index == surely || is_chosen()) {
                unit(*subfields[index]);
            }
        }
    }

    void explicit_item(const Field& field) {
        if (!field.parts.empty()) {
            is_in_explicit_item_ = true;
            unit(field.parts.front());
            is_in_explicit_item_ = false;
            return;
        }
        constexpr std::uint64_t most_octets = 6;
        assign_string(field, 0, hex_digits(8 * (1 + below(most_octets))));
    }

    void extended(const Field& field) {
        for (const Field& part : field.parts) {
            if (part.shape == Shape::fx && !is_chosen()) {
                return;
            }
            fixed(part, 0);
        }
    }

    void fixed(const Field& field, std::size_t repetition) {
        if (field.shape == Shape::choice) {
            fixed(*builder_.resolve(field), repetition);
        } else if (field.shape == Shape::element) {
            element(field, repetition);
        } else {
            for (const Field& part : field.parts) {
                fixed(part, repetition);
            }
        }
    }

    void element(const Field& field, std::size_t repetition) {
        if (field.is_text()) {
            assign_string(field, repetition, characters(field));
        } else if (field.is_hex()) {
            assign_string(field, repetition, hex_digits(field.bits));
        } else {
            const std::uint64_t raw = raw_value(field);
            builder_.set_raw(field, raw, repetition);
            assignments_.push_back({&field, repetition, raw});
        }
    }

    void assign_string(const Field& field, std::size_t repetition, const std::string& text) {
        builder_.set(field, text, repetition);
        assignments_.push_back({&field, repetition, text});
    }

    std::uint64_t raw_value(const Field& field) {
        const Structure& structure = *field.structure;
        if (&field == builder_.edition().uap_selector() && !selector_values_.empty()) {
            return selector_values_[pick(selector_values_.size())];
        }
        if (options_.values == RandomValues::any) {
            return pick(bit_at(field.bits));
        }
        if (structure.fixed) {
            return *structure.fixed;
        }
        if (field.content == Content::code && !structure.codes.empty()) {
            const Code& code = structure.codes[pick(structure.codes.size())];
            const std::uint64_t raw = code.first + pick(code.last - code.first + 1);
            return std::min(raw, low_bits(field.bits));
        }
        const auto lowest = static_cast<std::uint64_t>(field.allowed.lowest);
        const auto highest = static_cast<std::uint64_t>(field.allowed.highest);
        return (lowest + pick(highest - lowest + 1)) & low_bits(field.bits);
    }

    std::string characters(const Field& field) {
        std::string alphabet;
        for (unsigned code = 0; code < bit_at(field.character_bits()); ++code) {
            if (options_.values == RandomValues::any || is_legal_character(field.content, code)) {
                alphabet += character_of(field.content, code);
            }
        }
        std::string text(field.bits / field.character_bits(), ' ');
        for (char& character : text) {
            character = alphabet[pick(alphabet.size())];
        }
        return text;
    }

    std::string hex_digits(std::size_t bits) {
        constexpr std::string_view digits = "0123456789abcdef";
        std::string text;
        for (std::size_t left = bits; left > 0;) {
            const std::size_t width = left % 4 == 0 ? 4 : left % 4;
            text += digits[pick(bit_at(width))];
            left -= width;
        }
        return text;
    }

    RecordBuilder& builder_;
    std::mt19937_64& random_;
    const RandomOptions& options_;
    std::vector<Assignment>& assignments_;
    std::span<const std::uint64_t> selector_values_;
    bool is_in_explicit_item_ = false;
};

}  // namespace

void fill_randomly(RecordBuilder& builder, const Field& unit, std::mt19937_64& random,
                   const RandomOptions& options, std::vector<Assignment>& assignments) {
    RandomFiller(builder, random, options, assignments).unit(*unit.unit);
}

std::vector<Assignment> random_record(RecordBuilder& builder, std::mt19937_64& random,
                                      const RandomOptions& options) {
    std::vector<Assignment> assignments;
    builder.clear();
    RandomFiller(builder, random, options, assignments).record();
    return assignments;
}

}  // namespace northmark
