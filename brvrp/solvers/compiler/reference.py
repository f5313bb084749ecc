"""Lets a kernel hand a `NamedTuple` of arrays to its routines as one pointer.

Numba passes a tuple by value, about eight words for each array. A search's state has hundreds, which makes
every call slow and the first compile several times longer. `by_reference` puts the tuple on the kernel's
stack; routines read its fields as usual. The reference must not outlive the kernel that made it.
"""

from typing import TYPE_CHECKING, Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

T = TypeVar("T")


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target, self._offsets = target, dict[str, int]()
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Reference{self.target.instance_class.__name__}", ()

    def field(self, name: str) -> Any:
        """A field's type; a tuple inside the tuple is again a reference."""
        found = self.target[self.target.fields.index(name)]
        return Reference(found) if isinstance(found, types.BaseNamedTuple) else found

    def offset(self, context: Any, name: str) -> int:
        """A field's distance from the start of the tuple, in bytes."""
        if name not in self._offsets:
            layout = ir.LiteralStructType(context.get_value_type(self.target).elements)
            self._offsets[name] = layout.get_element_offset(
                context.target_data, self.target.fields.index(name)
            )
        return self._offsets[name]


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    """To bytes. A pointer to the tuple would spell out its whole type in every instruction that uses it."""

    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, cgutils.voidptr_t)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:  # type: ignore[override]
        return reference.field(name) if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, reference.offset(context, name))
    field = reference.field(name)
    if isinstance(field, Reference):
        return address
    return builder.load(builder.bitcast(address, context.get_value_type(field).as_pointer()))


if TYPE_CHECKING:

    def by_reference(value: T) -> T: ...

else:

    @intrinsic
    def by_reference(_typing: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

        return Reference(value)(value), generate
