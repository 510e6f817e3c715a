"""Skip or cache Bokeh's work on properties that are at their defaults, as nearly all are.

Bokeh computes and validates a default each time that it is read. It reads every property of every model to
send a page, and every property that could hold a model whenever a model is added to the page.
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

# Bokeh's original functions, which still handle every case but the common one.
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


def _cached_instability(descriptor: Any, model: Any) -> bool:
    """Whether each model needs a default of its own, such as a list. That depends only on its class."""
    key = type(model), descriptor.name
    if key not in _is_unstable:
        _is_unstable[key] = _has_unstable_default(descriptor, model)
    return _is_unstable[key]


def _is_default_factory(default: Any) -> bool:
    """Bokeh's ``is_unstable``, without importing both types again on each call."""
    return isinstance(default, (FunctionType, InstanceDefault))


def _cached_default(descriptor: Any, model: Any) -> Any:
    """A property's default. Without a theme, a scalar, or an empty container's type, is cached by class."""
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
    # Cache neither a function's result, which may vary, nor a value converted while validation is off.
    is_computed = callable(type(model)._overridden_defaults().get(name, descriptor.property._default))
    if bases.validation_on() and not is_computed:
        is_own = name in model._unstable_default_values
        if type(default) in _PLAIN and not is_own:
            _plain_defaults[key] = default
        elif isinstance(default, PropertyValueContainer) and not default and is_own:
            _empty_defaults[key] = type(default)
    return default


def _query_set_properties(
    model: Any,
    query: Callable[[Any], bool],
    *,
    include_defaults: bool = True,
    include_undefined: bool = False,
) -> dict[str, Any]:
    """Query only the properties that may have been set. Bokeh reads all, and then drops the defaults."""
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


def _visit_set_properties(value: Any, visitor: Callable[[Any], None]) -> None:
    """Visit the models that ``value`` holds. Only a set property or a per-model default can hold one."""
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
    (PropertyDescriptor, "_get_default", _cached_default),
    (PropertyDescriptor, "has_unstable_default", _cached_instability),
    (PropertyDescriptor, "is_unstable", staticmethod(_is_default_factory)),
    (HasProps, "query_properties_with_values", _query_set_properties),
    (util, "visit_immediate_value_references", _visit_set_properties),
]
