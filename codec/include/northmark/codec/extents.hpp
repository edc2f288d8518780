#pragma once

#include "northmark/codec/detail/measure.hpp"

// Where the parts of a walked record lie, for tools that need octets and not values. It goes with
// `Record::item_extent`, `Record::locate` and `Record::uap_table`.
namespace northmark {

using detail::Extent;    ///< Octets of a block; a size of 0 means that there are none.
using detail::UapTable;  ///< The item at each FRN of one UAP.

using detail::CompiledCondition;  ///< A condition of a presence rule, with its field.
using detail::CompiledPresence;   ///< A presence rule, with its fields.

using detail::most_items;  ///< `Field::item` is at most this,
using detail::rfs_item;    ///< and is this for the RFS field.

using detail::for_each_subfield;  ///< Visits each subfield of a compound, with its extent.
using detail::layout_extent;      ///< The content of an explicit item, if it follows its layout.
using detail::read_fx_indicator;  ///< An FSPEC, or any other indicator that FX bits extend.
using detail::read_indicator;     ///< Which subfields a compound announces.

}  // namespace northmark
