"""Shortcuts past the properties that are at their defaults, as nearly all are.

Bokeh works out a default afresh, and checks it, each time that it is read. It reads every property of every
model to send a page, and all that could hold a model whenever one is added to the page.
"""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.core.property import bases
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.instance import InstanceDefault
from bokeh.core.property.singletons import Undefined
from bokeh.core.property.wrappers import PropertyValueContainer
from bokeh.model import util

_PLAIN = (type(None), bool, int, float, str)

# Bokeh's own, to which the shortcuts leave every case but the common one.
_get_default = PropertyDescriptor._get_default
_has_unstable_default = PropertyDescriptor.has_unstable_default
_query_properties = HasProps.query_properties_with_values
_visit_references = util.visit_immediate_value_references

# By a model's class and a property's name.
_plain_defaults: dict[tuple[type, str], Any] = {}
_empty_defaults: dict[tuple[type, str], Callable[[], Any]] = {}
_is_unstable: dict[tuple[type, str], bool] = {}


def _theme_of(model: Any) -> dict[str, Any]:
    return vars(model).get("__themed_values__") or {}


def _remembered_instability(descriptor: Any, model: Any) -> bool:
    """Whether each model needs a default of its own, such as a list. That depends only on its class."""
    key = type(model), descriptor.name
    if key not in _is_unstable:
        _is_unstable[key] = _has_unstable_default(descriptor, model)
    return _is_unstable[key]


def _is_made_afresh(default: Any) -> bool:
    """As Bokeh's own, which imports both types again each time."""
    return isinstance(default, (FunctionType, InstanceDefault))


def _remembered_default(descriptor: Any, model: Any) -> Any:
    """Themes aside, a plain default is the same for all of a class. So is the kind of an empty one."""
    name = descriptor.name
    if name in _theme_of(model) or name in model._unstable_default_values:
        return _get_default(descriptor, model)
    key = type(model), name
    if key in _plain_defaults:
        return _plain_defaults[key]
    if key in _empty_defaults:
        default = model._unstable_default_values[name] = _empty_defaults[key]()
        default._register_owner(model, descriptor)
        return default
    default = _get_default(descriptor, model)
    # A function may give another default each time. With its checks off, Bokeh may convert one otherwise.
    is_computed = callable(type(model)._overridden_defaults().get(name, descriptor.property._default))
    if bases.validation_on() and not is_computed:
        is_own = name in model._unstable_default_values
        if type(default) in _PLAIN and not is_own:
            _plain_defaults[key] = default
        elif isinstance(default, PropertyValueContainer) and not default and is_own:
            _empty_defaults[key] = type(default)
    return default


def _query_those_set(
    model: Any,
    query: Callable[[Any], bool],
    *,
    include_defaults: bool = True,
    include_undefined: bool = False,
) -> dict[str, Any]:
    """Bokeh reads all the properties, and only then drops those at their defaults."""
    if include_defaults or include_undefined:
        return _query_properties(
            model, query, include_defaults=include_defaults, include_undefined=include_undefined
        )
    own_defaults = model._unstable_default_values
    names = {name for name, value in own_defaults.items() if not isinstance(value, PropertyValueContainer)}
    names.update(model._property_values, _theme_of(model), _required(model.__class__))
    return _query_properties(model, lambda each: each.name in names and query(each), include_defaults=False)


@cache
def _required(kind: Any) -> list[str]:
    """The properties with no default, for which Bokeh raises an error if they are not set."""
    return [name for name, each in kind.properties(_with_props=True).items() if each._default is Undefined]


def _visit_those_set(value: Any, visitor: Callable[[Any], None]) -> None:
    """A property can hold another model only if it was set, or has a default of its own."""
    if not isinstance(value, HasProps) or _theme_of(value):
        _visit_references(value, visitor)
        return
    given, own_defaults = value._property_values, value._unstable_default_values
    for name in value.properties_with_refs():
        child = given[name] if name in given else own_defaults.get(name)
        is_empty = child is None or (isinstance(child, PropertyValueContainer) and not child)
        if not is_empty:
            util.visit_value_and_its_immediate_references(child, visitor)


REPLACEMENTS = [
    (PropertyDescriptor, "_get_default", _remembered_default),
    (PropertyDescriptor, "has_unstable_default", _remembered_instability),
    (PropertyDescriptor, "is_unstable", staticmethod(_is_made_afresh)),
    (HasProps, "query_properties_with_values", _query_those_set),
    (util, "visit_immediate_value_references", _visit_those_set),
]
