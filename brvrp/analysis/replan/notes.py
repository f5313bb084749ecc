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
NEEDED = Text(
    "Trip {n} of {truck} stays too: without it, the driver of the locked trip after it has no meal in time.",
    "A viagem {n} de {truck} também fica: sem ela, o motorista da viagem travada seguinte fica sem refeição.",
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
WHOLE_BEGUN = Text(
    "Order {id} is whole, and {litres:,.0f} L of it are on trips that stay. The rest is planned as urgent.",
    "O pedido {id} é indivisível, e {litres:,.0f} L dele estão em viagens que ficam. O resto vira urgente.",
)
LATE = Text(
    "{truck} is {delay:,.0f} min late on trip {n}, and should be back at {time}.",
    "{truck} está {delay:,.0f} min atrasado na viagem {n} e deve voltar às {time}.",
)
LATE_TO_LOAD = Text(
    "{truck} is {delay:,.0f} min late, and loads nothing more before {time}.",
    "{truck} está {delay:,.0f} min atrasado e não carrega mais nada antes das {time}.",
)
LOCK_PUT_OFF = Text(
    "Locked trip {n} of {truck} keeps its loads, but now starts at {time}.",
    "A viagem travada {n} de {truck} mantém as cargas, mas agora começa às {time}.",
)
WINDOW_MISSED = Text(
    "{truck} reaches {client} at {time}, {over:,} min after its window closes at {closes}: call the client. "
    "The changed day keeps that window open for it.",
    "{truck} chega a {client} às {time}, {over:,} min depois de a janela fechar às {closes}: avise o "
    "cliente. O dia alterado mantém essa janela aberta para ele.",
)
NEXT_WINDOW = Text(
    "{truck} misses its window at {client}, and waits for the next, at {time}: call the client.",
    "{truck} perde a janela de {client} e espera a próxima, às {time}: avise o cliente.",
)
WINDOW_RESERVE_USED = Text(
    "{truck} reaches {client} at {time}, before {closes} but on its reserve. The changed day allows it.",
    "{truck} chega a {client} às {time}, antes das {closes}, mas usando a folga. O dia alterado o permite.",
)
MEAL_ON_THE_WAY = Text(
    "The driver of {truck} must now stop for the meal at {time}, before getting back: tell the driver.",
    "O motorista de {truck} agora precisa parar para a refeição às {time}, antes de voltar: avise-o.",
)
REST_ON_THE_WAY = Text(
    "The driver of {truck} keeps the meal's hour, and so needs one more rest, at {time}: tell the driver.",
    "O motorista de {truck} mantém a hora da refeição e precisa de mais um descanso, às {time}: avise-o.",
)
MEAL_OUT_OF_HOURS = Text(
    "The driver of {truck} can no longer begin the meal between {opens} and {closes}: tell the carrier. "
    "The changed day allows for that.",
    "O motorista de {truck} já não consegue começar a refeição entre {opens} e {closes}: avise a "
    "transportadora. O dia alterado permite isso.",
)
REST_LATE = Text(
    "The driver of {truck} would drive {over:,} min too long with no rest: have the driver stop once more. "
    "The changed day allows for the longer drive.",
    "O motorista de {truck} dirigiria {over:,} min além do limite sem descanso: peça que pare mais uma vez. "
    "O dia alterado permite o trecho mais longo.",
)
BASE_CLOSES = Text("the base closes", "a base fechar")
SHIFT_ENDS = Text("its shift ends", "o turno terminar")
DAY_ENDS = Text("the driver's day ends", "a jornada do motorista terminar")
BACK_TOO_LATE = Text(
    "{truck} is back {over:,} min after {limit} at {time}: arrange the overtime. The changed day allows this "
    "return, and no further trip.",
    "{truck} volta {over:,} min depois de {limit}, às {time}: combine a hora extra. O dia alterado permite "
    "esse retorno, e nenhuma outra viagem.",
)
DAY_RESERVE_USED = Text(
    "{truck} is back in time, but on its reserve. The changed day allows this return, and no further trip.",
    "{truck} volta a tempo, mas usando a folga. O dia alterado permite esse retorno, e nenhuma outra viagem.",
)


def filled(template: Text, **values: object) -> Text:
    return Text.of(template.en, template.pt, **values)
