#include "harness/values/json_format.hpp"

#include <fmt/core.h>

#include "harness/values/detail/json_outline.hpp"
#include "harness/values/detail/json_template.hpp"
#include "harness/values/mode_s.hpp"
#include "northmark/codec/extents.hpp"

namespace northmark {
namespace {

/// Longer units are rare, and would take many templates.
constexpr std::size_t longest_templated_unit = 64;

char* put(char* out, std::string_view text) {
    std::memcpy(out, text.data(), text.size());
    return out + text.size();
}

/// With a comma after it.
[[gnu::noinline]] void write_mode_s_member(const ModeSValues& values, TextBuffer& out) {
    std::string members;
    for (std::size_t index = 0; index < values.numbers.size(); ++index) {
        if (const auto number = values.numbers[index]) {
            members.append(",\"")
                .append(mode_s_names[index])
                .append("\":")
                .append(format_number(*number));
        }
    }
    if (values.callsign) {
        members.append(",\"").append(mode_s_names.back()).append("\":\"");
        for (const char character : *values.callsign) {
            members.append(character == '"' || character == '\\' ? "\\" : "").push_back(character);
        }
        members += '"';
    }
    if (!members.empty()) {
        out.append(R"("mode_s":{)" + members.substr(1) + "},");
    }
}

}  // namespace

struct JsonFormat::Plan {
    const Edition* edition = nullptr;
    std::string heading;    ///< The keys "cat" and "edition".
    std::string expansion;  ///< The key "expansion", for records that have one.
    std::uint64_t expanded_items = 0;
    /// RFS, in an edition with choices: values alone do not tell which selector holds for it.
    std::uint64_t irregular_items = 0;
    std::vector<values_detail::JsonElement> elements;  ///< By `Field::index`, as is the next.
    /// Of each unit that they suit, by its size. Each is made when that size is first met.
    std::vector<std::vector<values_detail::JsonTemplate>> templates;
};

class JsonFormat::ItemWriter : public values_detail::JsonOutline {
public:
    ItemWriter(Plan& plan, const Record& record, TextBuffer& out)
        : JsonOutline(out), plan_(plan), record_(record) {}

    /// Returns whether the items alone give the record's octets back.
    bool write() {
        out_.append("{");
        visit(record_, *this);
        close('}');
        return is_regular() && (record_.present_items() & plan_.irregular_items) == 0;
    }

    [[gnu::always_inline]] bool take_whole(const Field& unit, Extent extent) {
        std::vector<values_detail::JsonTemplate>& by_size = plan_.templates[unit.index];
        if (extent.size >= by_size.size()) {
            return false;
        }
        values_detail::JsonTemplate& prebuilt = by_size[extent.size];
        if (prebuilt.empty() && !build(prebuilt, unit, extent)) [[unlikely]] {
            return false;
        }
        if (!prebuilt.write(record_.block().octets, extent.begin, out_)) {
            irregular();
        }
        return true;
    }

    [[gnu::noinline]] void element(const Value& value) {
        const values_detail::JsonElement& writer = plan_.elements[value.field().index];
        end_value(writer.write(put_key(value.field(), writer.room()), value));
    }

    void opaque(const Field& field, Bytes content) {
        open(field, '"');
        out_.append(to_hex(content));
        out_.append("\",");
        // The digits could be taken for a value of the layout that the content does not follow.
        if (!field.parts.empty() && values_detail::may_be_shown_as_string(field.parts.front())) {
            irregular();
        }
    }

private:
    [[gnu::noinline]] bool build(values_detail::JsonTemplate& prebuilt, const Field& unit,
                                 Extent extent) {
        prebuilt = values_detail::JsonTemplate(record_, unit, extent, plan_.elements);
        return !prebuilt.empty();
    }

    Plan& plan_;
    const Record& record_;
};

JsonFormat::JsonFormat(bool adds_mode_s) : adds_mode_s_(adds_mode_s) {}
JsonFormat::~JsonFormat() = default;

JsonFormat::Plan& JsonFormat::plan_for(const Edition& edition) {
    for (const std::unique_ptr<Plan>& plan : plans_) {
        if (plan->edition == &edition) {
            return *plan;
        }
    }
    return add_plan(edition);
}

JsonFormat::Plan& JsonFormat::add_plan(const Edition& edition) {
    Plan& plan = *plans_.emplace_back(std::make_unique<Plan>());
    plan.edition = &edition;
    plan.heading = fmt::format(R"(,"cat":{},"edition":"{}")", number_of(edition.category()),
                               to_string(edition.version()));
    if (std::ranges::any_of(edition.fields(), [](const Field& field) {
            return field.structure->former_scale.has_value();
        })) {
        plan.heading += R"(,"revision":2)";
    }
    for (const Field& field : edition.fields()) {
        plan.elements.emplace_back(field);
        if (field.shape == Shape::choice) {
            plan.irregular_items = bit_at(rfs_item);
        }
        const bool is_templated = field.is_unit() && values_detail::JsonTemplate::suits(field);
        const std::size_t longest = field.fixed_size != 0 ? field.fixed_size : SIZE_MAX;
        plan.templates.emplace_back(is_templated ? std::min(longest, longest_templated_unit) + 1
                                                 : 0);
    }
    if (const auto expansion = edition.definition().expansion) {
        plan.expansion = fmt::format(R"(,"expansion":"{}")", to_string(*expansion));
        for (const Field& item : edition.items()) {
            const bool is_expanded = item.structure->use == ExplicitUse::reserved_expansion;
            plan.expanded_items |= is_expanded ? bit_at(item.item) : 0;
        }
    }
    return plan;
}

void JsonFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    Plan& plan = plan_for(record.edition());
    char* at = out.room(8 * decimal_room + plan.heading.size() + plan.expansion.size());
    at = write_whole(put(at, R"({"packet":)"), place.packet);
    at = write_whole(put(at, R"(,"block":)"), place.block);
    if (place.input != 0) {
        at = write_whole(put(at, R"(,"input":)"), place.input);
    }
    if (place.time) {
        at = write_time(put(at, R"(,"time":)"), *place.time);
    }
    at = put(at, plan.heading);
    if ((record.present_items() & plan.expanded_items) != 0) {
        at = put(at, plan.expansion);
    }
    out.advance_to(put(at, R"(,"items":)"));

    if (!ItemWriter(plan, record, out).write()) {
        out.append(fmt::format(R"("octets":"{}",)", to_hex(record.octets())));
    }
    if (adds_mode_s_) {
        write_mode_s_member(mode_s_values(record), out);
    }
    out.advance_to(put(out.room(1) - 1, "}\n"));
}

std::string JsonFormat::items(const Record& record) {
    TextBuffer out;
    ItemWriter(plan_for(record.edition()), record, out).write();
    return std::string(out.text().substr(0, out.text().size() - 1));
}

}  // namespace northmark
