#include "reports/formats/html/html_page.hpp"

#include <fmt/core.h>

#include "reports/formats/escape.hpp"

namespace northmark::reports_detail {

std::string html_text(std::string_view text) {
    return markup_safe(clipped(text));
}

bool HtmlPage::add(std::string_view markup) {
    is_full_ = is_full_ || markup_.size() + markup.size() > capacity_;
    if (!is_full_) {
        markup_ += markup;
    }
    return !is_full_;
}

void HtmlPage::add_table(const ReportTable& table) {
    if (table.rows.empty()) {
        return;
    }
    const auto cell = [&](std::string_view tag, std::size_t column, std::string_view text) {
        return fmt::format("<{0}{1}>{2}</{0}>", tag,
                           table.columns[column].is_number ? R"( class="number")" : "",
                           html_text(text));
    };
    const Element frame(*this, R"(<div class="scroll"><table>)", "</table></div>\n");
    std::string titles;
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        titles += cell("th", column, table.columns[column].title);
    }
    add("<tr>" + titles + "</tr>\n");
    for (const std::vector<std::string>& row : table.rows) {
        std::string cells;
        for (std::size_t column = 0; column < row.size(); ++column) {
            cells += cell("td", column, row[column]);
        }
        add("<tr>" + cells + "</tr>\n");
    }
    if (table.left_out > 0) {
        add(fmt::format(R"(<tr><td class="faint" colspan="{}">{}</td></tr>)", table.columns.size(),
                        more_in_json(table.left_out)));
    }
}

void HtmlPage::add_details(const std::vector<LabelledText>& details, std::string_view last_entry) {
    const Element list(*this, "<dl>", "</dl>\n");
    for (const auto& [label, text] : details) {
        add(fmt::format("<dt>{}</dt><dd>{}</dd>", label, html_text(text)));
    }
    add(last_entry);
}

HtmlPage::Element HtmlPage::section(std::string_view title) {
    return {*this, fmt::format("<section><h2>{}</h2>\n", title), "</section>\n"};
}

HtmlPage::Element HtmlPage::fold(std::string_view summary, bool is_open) {
    return {*this,
            fmt::format("<details{}><summary>{}</summary>\n", is_open ? " open" : "", summary),
            "</details>\n"};
}

}  // namespace northmark::reports_detail
