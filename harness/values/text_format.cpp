#include "harness/values/text_format.hpp"

#include <cmath>

#include <fmt/core.h>

#include "harness/values/mode_s.hpp"
#include "northmark/codec/visit.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

std::string clock_reading(double seconds) {
    const auto milliseconds = static_cast<std::int64_t>(std::floor(seconds * 1000));
    return fmt::format("{:02}:{:02}:{:02}.{:03}", milliseconds / 3'600'000,
                       milliseconds / 60'000 % 60, milliseconds / 1000 % 60, milliseconds % 1000);
}

/// What the number stands for, if it is more than a number.
std::string meaning_of(const Value& value) {
    const Field& field = value.field();
    const Role role = field.structure->role;
    if (field.content == Content::code && !field.structure->codes.empty()) {
        return field.code(value.raw()) == nullptr ? "undefined" : std::string(value.label());
    }
    if (role == Role::address) {
        return fmt::format("{:06X}", value.raw());
    }
    if (role == Role::mode_c_gray) {
        const auto feet = mode_c_feet(value.raw());
        return feet ? fmt::format("{} ft", *feet) : "no altitude";
    }
    const bool is_time = role == Role::time || role == Role::other_time;
    if (is_time && field.number_of(field.fitting.highest) >= seconds_per_day &&
        value.number() >= 0) {
        return clock_reading(value.number());
    }
    return "";
}

class RecordLines : public RecordVisitor {
public:
    explicit RecordLines(TextBuffer& out) : out_(out) {}

    void open_object(const Field& field) { open(field, false); }
    void open_array(const Field& field) { open(field, true); }
    void close_object(const Field& /*field*/) { levels_.pop_back(); }
    void close_array(const Field& /*field*/) { levels_.pop_back(); }

    void opaque(const Field& field, Bytes content) {
        line(field, content.empty() ? "(empty)" : to_hex(content));
    }

    void element(const Value& value) {
        line(value.field(), describe(value));
        follow_register(value);
    }

private:
    struct Level {
        bool is_array = false;
        std::size_t entries = 0;
    };

    void open(const Field& field, bool is_array) {
        line(field, "");
        levels_.push_back({is_array});
    }

    void line(const Field& field, const std::string& shown) {
        constexpr std::size_t name_column = 18;
        std::string name(2 * (levels_.size() + 1), ' ');
        if (!levels_.empty() && levels_.back().is_array) {
            name += fmt::format("[{}]", ++levels_.back().entries);
        } else {
            name += field.parent == nullptr ? field.path : field.name;
        }
        const Structure& titled =
            field.structure->title.empty() && !field.name.empty() && field.structure->name.empty()
                ? *field.parent->structure
                : *field.structure;
        std::string text =
            fmt::format("{:<{}} {:<34}  {}", name, name_column, shown, terminal_safe(titled.title));
        text.erase(text.find_last_not_of(' ') + 1);
        out_.append(text + '\n');
    }

    /// A register's number is fixed by the definition, in its last octet, or in the two elements
    /// that follow it.
    void follow_register(const Value& value) {
        constexpr unsigned with_number = 64;
        const Field& field = value.field();
        const Role role = field.structure->role;
        if (role == Role::bds_data) {
            register_bits_ = value.raw();
        } else if (role == Role::bds_1) {
            register_number_ = value.raw() << 4;
        } else if (role == Role::bds_2) {
            show_register(register_number_ | value.raw(), register_bits_);
        } else if (field.content == Content::bds && field.bits == with_number) {
            show_register(value.raw() & 0xFF, value.raw() >> 8);
        } else if (field.structure->bds_register) {
            show_register(*field.structure->bds_register, value.raw());
        }
    }

    void show_register(std::uint64_t number, std::uint64_t bits) {
        const std::string meaning = describe_bds(static_cast<std::uint8_t>(number), bits);
        if (!meaning.empty()) {
            out_.append(fmt::format("{:{}}BDS {:X},{:X}: {}\n", "", 2 * (levels_.size() + 1),
                                    number >> 4, number & 0x0F, meaning));
        }
    }

    TextBuffer& out_;
    std::vector<Level> levels_;
    std::uint64_t register_bits_ = 0;
    std::uint64_t register_number_ = 0;
};

}  // namespace

std::string describe(const Value& value) {
    const Field& field = value.field();
    if (field.is_hex() || field.content == Content::octal) {
        return value.text();
    }
    if (field.is_text()) {
        return '"' + terminal_safe(value.text()) + '"';
    }
    std::string text = field.content == Content::quantity ? format_number(value.number())
                                                          : std::to_string(value.count());
    if (const std::string& unit = field.structure->unit; !unit.empty()) {
        text += (unit == "°" ? "" : " ") + unit;
    }
    const std::string meaning = meaning_of(value);
    return terminal_safe(meaning.empty() ? text : text + " (" + meaning + ')');
}

void TextFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    const std::string& uap = record.uap().name;
    out.append(fmt::format("packet {}, block {}, offset {}: {}{}{}\n", place.packet, place.block,
                           record.offset(), to_string(record.edition()),
                           uap.empty() ? "" : ' ' + terminal_safe(uap),
                           place.time ? ", " + format_time(*place.time) : ""));
    RecordLines lines(out);
    visit(record, lines);
    out.append("\n");
}

}  // namespace northmark
