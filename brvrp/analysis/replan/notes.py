"""What the planner is told about a change that could not be taken as it came."""

from brvrp.text import Text

BROKE_DOWN = Text(
    "{truck} broke down on trip {n} with {litres:,.0f} L for {clients}, which are planned again.",
    "{truck} quebrou na viagem {n} com {litres:,.0f} L para {clients}, que são replanejados.",
)
AMENDED = Text(
    "Order {id} goes from {old:,.0f} L to {new:,.0f} L.",
    "O pedido {id} passa de {old:,.0f} L para {new:,.0f} L.",
)
DELIVERED = Text(
    "{litres:,.0f} L of order {id} were delivered by {truck} at {time}, and stay in the plan.",
    "{litres:,.0f} L do pedido {id} foram entregues por {truck} às {time} e ficam no plano.",
)
ON_THE_ROAD = Text(
    "{litres:,.0f} L of order {id} are already on trip {n} of {truck}, due at {time}, and stay in the plan: "
    "call the driver.",
    "{litres:,.0f} L do pedido {id} já estão na viagem {n} de {truck}, previstos para as {time}, e ficam no "
    "plano: avise o motorista.",
)
LIGHTENED = Text(
    "Locked trip {n} of {truck} loses what was cancelled of {ids}.",
    "A viagem travada {n} de {truck} perde o que foi cancelado de {ids}.",
)
UNLOCKED = Text(
    "Trip {n} of {truck} is unlocked, as it cannot stay as it is: {en}.",
    "A viagem {n} de {truck} foi destravada, pois não pode ficar como está: {pt}.",
)
STARTED_ILLEGALLY = Text(
    "trip {n} of {truck} has started and breaks a rule ({en}); ease the rule, or replan from {time}",
    "a viagem {n} de {truck} já começou e viola uma regra ({pt}); alivie a regra ou replaneje desde {time}",
)
ESTIMATED = Text(
    "Distances to the new clients ({ids}) are estimates: straight lines, scaled to the day's matrices.",
    "As distâncias até os novos clientes ({ids}) são estimadas: linha reta, na escala das matrizes do dia.",
)
REDEFINED = Text(
    "These now have the details just given, in place of their old ones: {ids}.",
    "Estes passam a ter os dados agora informados, no lugar dos anteriores: {ids}.",
)
ONLY_ROWS = Text(
    "only orders, clients and trucks are taken; the base and the roads stay as they were",
    "só são lidos pedidos, clientes e caminhões; a base e as estradas ficam como estavam",
)


def filled(template: Text, **values: object) -> Text:
    return Text.of(template.en, template.pt, **values)
