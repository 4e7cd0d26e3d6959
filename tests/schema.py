"""Messages made from the schema itself."""

NOT_TIMES = {"weight", "capacity", "amount", "size", "transfer_batches"}


def filled(message, time: int):
    """Sets every field that the schema has, so that a new one cannot be forgotten."""
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        if field.message_type and field.message_type.full_name.startswith("hgsa"):
            filled(value.add() if field.is_repeated else value, time)
        elif not field.message_type:
            number = time if field.type == field.TYPE_INT64 and field.name not in NOT_TIMES else 2
            scalar = "x" if field.type == field.TYPE_STRING else number
            scalar = True if field.type == field.TYPE_BOOL else scalar
            value.append(scalar) if field.is_repeated else setattr(message, field.name, scalar)
    return message
