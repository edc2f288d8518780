#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "reports/formats/phrases.hpp"
#include "reports/formats/tables.hpp"

namespace northmark::reports_detail {

/// Text from the model, clipped and escaped.
[[nodiscard]] std::string html_text(std::string_view text);

/// Markup under construction. Once it is full it takes no more, but still closes what is open.
class HtmlPage {
public:
    /// An element that stays open while this object lives.
    class [[nodiscard]] Element {
    public:
        Element(HtmlPage& page, std::string_view opening, std::string_view closing)
            : page_(page), closing_(page.add(opening) ? closing : "") {}
        Element(const Element&) = delete;
        Element& operator=(const Element&) = delete;
        ~Element() { page_.markup_ += closing_; }

    private:
        HtmlPage& page_;
        std::string_view closing_;
    };

    explicit HtmlPage(std::size_t capacity) : capacity_(capacity) {}

    /// Takes whole elements. False when the page is full.
    bool add(std::string_view markup);
    void add_table(const ReportTable& table);
    /// `last_entry` is markup: a further <dt> and <dd>.
    void add_details(const std::vector<LabelledText>& details, std::string_view last_entry = "");

    Element section(std::string_view title);
    /// `summary` is markup.
    Element fold(std::string_view summary, bool is_open);

    [[nodiscard]] bool is_full() const { return is_full_; }
    [[nodiscard]] const std::string& markup() const { return markup_; }

private:
    std::size_t capacity_;
    bool is_full_ = false;
    std::string markup_;
};

}  // namespace northmark::reports_detail
