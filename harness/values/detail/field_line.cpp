#include "harness/values/detail/field_line.hpp"

#include <fmt/core.h>

#include "harness/values/describe.hpp"
#include "harness/values/mode_s.hpp"
#include "reports/formats/escape.hpp"

namespace northmark::values_detail {

namespace {

constexpr std::size_t name_column = 18;
constexpr std::size_t value_column = 34;
constexpr unsigned widest_listed = 12;

/// On a terminal, up to that of the value's column.
std::size_t width_of(std::string_view text) {
    return value_column - (fmt::format("{:<{}}", text, value_column).size() - text.size());
}

void end_line_without_blanks(TextBuffer& out) {
    out.advance_to(out.text().data() + out.text().find_last_not_of(' ') + 1);
    out.append('\n');
}

}  // namespace

FieldLine::FieldLine(const Field& field)
    : field_(&field),
      may_hold_register_(BdsFinder::looks_at(field)),
      quantity_(field),
      unit_(terminal_safe(unit_suffix(field))),
      unit_width_(width_of(unit_)) {
    const bool has_parents_title = field.structure->title.empty() && !field.name.empty() &&
                                   field.structure->name.empty() && field.parent != nullptr;
    title_ = terminal_safe((has_parents_title ? field.parent : &field)->structure->title);
    title_.erase(title_.find_last_not_of(' ') + 1);
    title_ += title_.empty() ? "" : "\n";
}

void FieldLine::build_name(std::size_t depth, std::size_t entry) {
    depth_ = depth;
    entry_ = entry;
    name_.assign(2 * depth, ' ');
    if (entry != 0) {
        name_.append("[").append(std::to_string(entry)).append("]");
    } else {
        name_ += field_->parent == nullptr ? field_->path : field_->name;
    }
    name_.resize(std::max(name_.size(), name_column) + 1, ' ');
}

void FieldLine::finish(std::size_t width, TextBuffer& out) const {
    if (title_.empty()) {
        end_line_without_blanks(out);
        return;
    }
    out.append(value_column - std::min(width, value_column) + 2, ' ');
    out.append(title_);
}

void FieldLine::write_title(TextBuffer& out) const {
    finish(0, out);
}

void FieldLine::write_shown(std::string_view shown, TextBuffer& out) const {
    out.append(shown);
    const bool is_ascii = std::ranges::all_of(shown, [](unsigned char one) { return one < 0x80; });
    finish(is_ascii ? shown.size() : width_of(shown), out);
}

void FieldLine::write_any_value(const Value& value, TextBuffer& out) const {
    if (field_->is_text() || field_->is_hex() || field_->content == Content::code) {
        write_shown(describe(value), out);
        return;
    }
    char* const begin = out.room(decimal_room);
    char* const end = field_->content == Content::quantity
                          ? quantity_.write_plain(begin, value.count())
                          : write_signed(begin, value.count());
    std::size_t width = static_cast<std::size_t>(end - begin) + unit_width_;
    out.advance_to(end);
    out.append(unit_);
    if (const std::string meaning = meaning_of(value); !meaning.empty()) {
        out.append(" (");
        out.append(meaning);
        out.append(')');
        width += meaning.size() + 3;
    }
    finish(width, out);
}

void FieldLine::write_value(const Value& value, TextBuffer& out) {
    if (field_->bits > widest_listed) {
        write_any_value(value, out);
        return;
    }
    if (endings_.empty()) [[unlikely]] {
        endings_.resize(bit_at(field_->bits));
    }
    std::string& ending = endings_[value.raw()];
    if (!ending.empty()) [[likely]] {
        out.append(ending);
        return;
    }
    const std::size_t begin = out.text().size();
    write_any_value(value, out);
    ending = out.text().substr(begin);
}

}  // namespace northmark::values_detail
