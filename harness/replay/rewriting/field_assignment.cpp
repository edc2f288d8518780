#include "harness/replay/rewriting/field_assignment.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/fault.hpp"
#include "northmark/codec/numbers.hpp"
#include "northmark/codec/value.hpp"

namespace northmark {
namespace {

std::optional<std::uint64_t> raw_of_hex(const Field& field, std::string_view digits) {
    const auto raw = parse_number<std::uint64_t>(digits, 16);
    return raw && *raw <= low_bits(field.bits) ? raw : std::nullopt;
}

std::optional<std::uint64_t> raw_of_text(const Field& field, std::string text) {
    const std::size_t length = field.bits / field.character_bits();
    if (text.size() > length) {
        return std::nullopt;
    }
    text.resize(length, ' ');
    std::uint64_t raw = 0;
    for (const char character : text) {
        const auto code = code_of(field.content, character);
        if (!code) {
            return std::nullopt;
        }
        raw = raw << field.character_bits() | *code;
    }
    return raw;
}

std::string what_fits(const Field& field) {
    if (field.bits > word_bits) {
        return "over 64 bits, too many to be set";
    }
    if (field.is_text()) {
        return fmt::format("{} {}", field.bits / field.character_bits(),
                           field.content == Content::octal ? "octal digits" : "characters");
    }
    return field.is_hex() ? fmt::format("{} bits in hex", field.bits) : describe_limits(field);
}

[[noreturn]] void refuse_value(const Field& field, const std::string& value) {
    throw Error(
        fmt::format("cannot set {} to '{}': it holds {}", field.path, value, what_fits(field)));
}

}  // namespace

FieldAssignment::FieldAssignment(std::string path, std::string value, const Catalog& catalog)
    : path_(std::move(path)), value_(std::move(value)) {
    if (path_ != "SAC" && path_ != "SIC") {
        validate(catalog);
        return;
    }
    role_ = path_ == "SAC" ? Role::sac : Role::sic;
    if (!encode({.bits = 8, .fitting = {0, UINT8_MAX}})) {
        throw Error(fmt::format("cannot set {} to '{}': it holds 0 to 255", path_, value_));
    }
}

bool FieldAssignment::applies_to(const Field& field) const {
    return field.shape == Shape::element &&
           (role_ == Role::none ? field.path == path_ : field.structure->role == role_);
}

std::uint64_t FieldAssignment::raw_for(const Field& field) const {
    if (const auto raw = encode(field)) {
        return *raw;
    }
    refuse_value(field, value_);
}

std::optional<std::uint64_t> FieldAssignment::encode(const Field& field) const {
    if (field.bits > word_bits) {
        return std::nullopt;
    }
    if (field.is_text()) {
        return raw_of_text(field, value_);
    }
    if (value_.starts_with("0x")) {
        return raw_of_hex(field, std::string_view(value_).substr(2));
    }
    if (field.is_hex()) {
        return raw_of_hex(field, value_);
    }
    const auto number = parse_number<double>(value_);
    return number ? field.to_raw(*number) : std::nullopt;
}

void FieldAssignment::validate(const Catalog& catalog) const {
    const auto category = path_.starts_with('I')
                              ? parse_category(path_.substr(1, path_.find('/') - 1))
                              : std::nullopt;
    if (!category || catalog.versions(*category).empty()) {
        throw Error(fmt::format(
            "cannot set '{}': give SAC, SIC, or a path in a known category such as I010/161/TRK",
            path_));
    }
    const Field* misfit = nullptr;
    for (const Version version : catalog.versions(*category)) {
        for (const Field& field : catalog.find(*category, version)->fields()) {
            if (applies_to(field) && encode(field)) {
                return;
            }
            misfit = applies_to(field) ? &field : misfit;
        }
    }
    if (misfit != nullptr) {
        refuse_value(*misfit, value_);
    }
    const Edition& newest = *catalog.newest(*category);
    throw Error(newest.find(path_) == nullptr
                    ? newest.unknown_path_message(path_)
                    : fmt::format("cannot set {}: name one of its elements", path_));
}

FieldAssignment parse_field_assignment(std::string_view text, const Catalog& catalog) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos) {
        throw Error(fmt::format("expected PATH=VALUE, such as SIC=7, not '{}'", text));
    }
    return {std::string(text.substr(0, equals)), std::string(text.substr(equals + 1)), catalog};
}

}  // namespace northmark
