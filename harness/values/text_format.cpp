#include "harness/values/text_format.hpp"

#include "harness/values/detail/field_line.hpp"
#include "harness/values/mode_s.hpp"
#include "northmark/codec/visit.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {

struct TextFormat::Plan {
    struct Level {
        bool is_array = false;
        std::size_t entries = 0;
    };

    std::string edition;
    BdsDescriber registers;
    std::vector<values_detail::FieldLine> lines;  ///< By `Field::index`.
    std::vector<Level> levels;                    ///< Those that are open in the record.
};

class TextFormat::RecordLines : public RecordVisitor {
public:
    RecordLines(Plan& plan, TextBuffer& out) : plan_(plan), out_(out) {}

    void open_object(const Field& field) { open(field, false); }
    void open_array(const Field& field) { open(field, true); }
    void close_object(const Field& /*field*/) { plan_.levels.pop_back(); }
    void close_array(const Field& /*field*/) { plan_.levels.pop_back(); }

    void opaque(const Field& field, Bytes content) {
        begin_line(field).write_shown(content.empty() ? "(empty)" : to_hex(content), out_);
    }

    void element(const Value& value) {
        values_detail::FieldLine& line = begin_line(value.field());
        line.write_value(value, out_);
        if (const auto found = line.may_hold_register() ? registers_.take(value) : std::nullopt) {
            show_register(*found);
        }
    }

private:
    values_detail::FieldLine& begin_line(const Field& field) {
        std::vector<Plan::Level>& levels = plan_.levels;
        values_detail::FieldLine& line = plan_.lines[field.index];
        line.write_name(levels.size() + 1,
                        !levels.empty() && levels.back().is_array ? ++levels.back().entries : 0,
                        out_);
        return line;
    }

    void open(const Field& field, bool is_array) {
        begin_line(field).write_title(out_);
        plan_.levels.push_back({is_array});
    }

    void show_register(BdsRegister found) {
        constexpr std::string_view digits = "0123456789ABCDEF";
        if (const std::string_view meaning = plan_.registers.describe(found); !meaning.empty()) {
            out_.append(2 * (plan_.levels.size() + 1), ' ');
            out_.append(std::string{'B', 'D', 'S', ' ', digits[found.number >> 4], ',',
                                    digits[found.number & 0x0F], ':', ' '});
            out_.append(meaning);
            out_.append('\n');
        }
    }

    Plan& plan_;
    TextBuffer& out_;
    BdsFinder registers_;
};

TextFormat::TextFormat() = default;
TextFormat::~TextFormat() = default;

/// As `format_time`.
void TextFormat::write_capture_time(CaptureTime time, TextBuffer& out) {
    const CaptureTime second = std::chrono::floor<std::chrono::seconds>(time);
    if (std::exchange(second_, second) != second) {
        second_text_ = ", " + format_time(second);
        second_text_.pop_back();
    }
    out.append(second_text_);
    if (time != second) {
        std::array<char, decimal_room> digits{};
        out.append({&digits[1], write_time(digits.data(), CaptureTime{time - second})});
    }
    out.append('Z');
}

void TextFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    std::unique_ptr<Plan>& plan = plans_[&record.edition()];
    if (!plan) {
        plan = std::make_unique<Plan>(Plan{": " + to_string(record.edition())});
        for (const Field& field : record.edition().fields()) {
            plan->lines.emplace_back(field);
        }
    }
    for (const auto& [label, number] :
         {std::pair<std::string_view, std::uint64_t>{"packet ", place.packet},
          {", block ", place.block},
          {", offset ", record.offset()}}) {
        out.append(label);
        out.advance_to(write_whole(out.room(decimal_room), number));
    }
    out.append(plan->edition);
    if (const std::string& uap = record.uap().name; !uap.empty()) {
        out.append(' ' + terminal_safe(uap));
    }
    if (place.time) {
        write_capture_time(*place.time, out);
    }
    out.append('\n');
    RecordLines lines(*plan, out);
    visit(record, lines);
    out.append('\n');
}

}  // namespace northmark
