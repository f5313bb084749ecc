"""Every column of every table, with the titles that people give it. docs/spreadsheets.md lists them."""

from brvrp.io.sheets.grids import MAX_ROWS
from brvrp.io.sheets.layout import Column, Layout
from brvrp.io.sheets.numbers import DEGREES, DISTANCE, DURATION, FLOW, PLAIN, SPEED, VOLUME
from brvrp.model.scenario import MAX_CLIENTS, MAX_ORDERS, MAX_TRUCKS
from brvrp.text import Text as T

# fmt: off


def _span(key: str, start: T, end: T, subjects: str, help: T, alone: bool = False) -> tuple[Column, ...]:
    """Two columns, or one such as `07:00-12:00`. With `alone`, a bare `Início` means this span."""

    def titles(*ends: str) -> str:
        named = [f"{subject} {end}" for subject in subjects.split(", ") for end in ends]
        return ", ".join([*named, *(ends if alone else ())])

    return (
        Column(f"{key}_from", "clock", start, titles("início", "de", "earliest"), help, DURATION),
        Column(f"{key}_to", "clock", end, titles("fim", "latest"), help, DURATION),
        Column(key, "span", T(key, key), subjects, measure=DURATION),
    )


_POSITION = (
    Column("lat", "degrees", T("Latitude", "Latitude"), "lat, latitude gps",
           T("Degrees, negative in the south: -19.968.", "Graus, negativos no sul: -19,968."), DEGREES, True),
    Column("lon", "degrees", T("Longitude", "Longitude"), "lon, long, lng, longitude gps",
           T("Degrees, negative in the west: -44.098.", "Graus, negativos no oeste: -44,098."), DEGREES,
           True),
    Column("position", "text", T("Coordinates", "Coordenadas"),
           "lat lon, lat long, lat lng, latitude longitude, gps"),
)
_CLIENT = Column(
    "client", "text", T("Client id", "Código do cliente"),
    "cliente, número cliente, cnpj, código posto, posto, nome cliente, razão social, destino, destinatário",
    T("The client's id, or its name.", "O código do cliente, ou o nome."), required=True)
_PRODUCT = Column(
    "product", "text", T("Product", "Produto"),
    "nome produto, descrição produto, combustível, fuel, código produto, material, mercadoria",
    T("Any name, always spelt alike.", "Qualquer nome, sempre com a mesma grafia."), required=True)
_LITRES = Column(
    "litres", "number", T("Litres", "Litros"),
    "m3, volume, quantidade, litragem, volume pedido, quantidade pedida, volume total, demanda, demand",
    T("For cubic metres, name the column Volume (m³).",
      "Para metros cúbicos, chame a coluna de Volume (m³)."),
    VOLUME, True)
_UNIT = Column("unit", "text", T("Unit", "Unidade de medida"), "um, un, und, unid, uom, unidade")

BASE = Layout("base", T("Base", "Base"), "base bases depot deposito terminal", (
    Column("id", "text", T("Id", "Código"), "código base",
           T("The base's id in the matrices.", "O código da base nas matrizes.")),
    Column("name", "text", T("Name", "Nome"), "nome base, base, descrição",
           T("The base's name.", "O nome da base.")),
    *_POSITION,
    *_span("hours", T("Opens", "Abre"), T("Closes", "Fecha"),
           "hours, horário, funcionamento, horário funcionamento, janela",
           T("Trucks leave and return within these hours.", "Os caminhões saem e voltam neste horário."),
           True),
    Column("load_minutes", "duration", T("Loading (min)", "Carregamento (min)"),
           "tempo carregamento, tempo carga, carga, load, load time, loading time, minutos carregamento, "
           "minutos carga",
           T("Time at the base before each trip.", "Tempo na base antes de cada viagem."), DURATION),
    Column("unload_litres_per_minute", "number", T("Unloading rate (L/min)", "Vazão de descarga (L/min)"),
           "vazão, descarga, taxa descarga, unload rate",
           T("Empty if a stop's time does not grow with its volume.",
             "Vazia se a parada não depende do volume."), FLOW),
    Column("speed_kmh", "number", T("Speed (km/h)", "Velocidade (km/h)"), "velocidade média, average speed",
           T("Used where there is no table of times.", "Usada quando não há tabela de tempos."), SPEED),
    Column("detour", "number", T("Detour factor", "Fator de desvio"), "desvio, circuidade, fator circuidade",
           T("Road km for each straight km, with no table of distances.",
             "Km de estrada por km em linha reta, sem tabela de distâncias."), PLAIN),
    Column("unit_litres", "number", T("Unit (L)", "Unidade (L)"), "",
           T("The volume that the score counts as one.", "O volume que a pontuação conta como um."), VOLUME),
    Column("day", "text", T("Day name", "Nome do dia"), "scenario, cenário, nome cenário",
           T("The file's name if empty.", "Se vazio, o nome do arquivo.")),
    Column("note", "text", T("Note", "Observação"), "notes, nota, obs, observações",
           T("Free text.", "Texto livre.")),
    Column("format", "text", T("Format", "Formato"), "",
           T("The version of these tables. Leave it as it is.", "A versão destas tabelas. Deixe como está.")),
), 10_000)

CLIENTS = Layout("clients", T("Clients", "Clientes"), "cliente postos posto", (
    Column("id", "text", T("Id", "Código"),
           "código cliente, número cliente, código posto, cliente, cnpj, posto",
           T("What the orders call this client.", "Como os pedidos chamam este cliente.")),
    Column("name", "text", T("Name", "Nome"),
           "nome cliente, nome fantasia, razão social, cliente, posto, descrição",
           T("Shown on maps and drivers' sheets.", "Aparece nos mapas e nas folhas dos motoristas.")),
    *_POSITION,
    Column("stop_minutes", "duration", T("Stop (min)", "Parada (min)"),
           "tempo parada, minutos parada, tempo atendimento, atendimento, tempo descarga, stop time, "
           "service, service time",
           T("Time at each visit, besides pumping.", "Tempo de cada visita, além do bombeamento."), DURATION),
    *_span("window", T("Window from", "Início da janela"), T("Window to", "Fim da janela"),
           "janela, window, time window, janela entrega, janela recebimento, janela atendimento, "
           "janela horário, "
           "recebimento, horário recebimento, horário entrega, horário",
           T("Unloading must start in the window. Empty is any time.",
             "A descarga tem de começar na janela. Vazia, a qualquer hora."), True),
    *_span("preferred", T("Preferred from", "Início preferido"), T("Preferred to", "Fim preferido"),
           "preferido, horário preferido, janela preferida, preferred window",
           T("When the client would rather receive.", "Quando o cliente prefere receber.")),
    Column("single_visit", "flag", T("Single visit", "Visita única"),
           "entrega única, parada única, uma visita, one visit",
           T("Yes if the client takes one stop a day.", "Sim se o cliente só aceita uma parada no dia.")),
    Column("max_truck_litres", "number", T("Largest truck (L)", "Maior caminhão (L)"),
           "max caminhão, capacidade max, capacidade max caminhão, tamanho max caminhão, porte max",
           T("The largest capacity that can get in.", "A maior capacidade que consegue entrar."), VOLUME),
    Column("requires", "list", T("Requires", "Exige"), "requer, requisitos, exigências, requirements",
           T("Features that a truck must have: pump; new.",
             "Recursos que o caminhão deve ter: bomba; novo.")),
    Column("banned_trucks", "list", T("Banned trucks", "Caminhões proibidos"),
           "caminhões vetados, caminhões bloqueados, caminhões banidos, proibidos, banned",
           T("Ids of trucks that may not come.", "Códigos dos caminhões que não podem vir.")),
    Column("bomba", "flag", T("Exige bomba", "Requer bomba"), "precisa bomba, necessita bomba"),
    Column("pump", "flag", T("Requires pump", "Needs pump")),
), MAX_CLIENTS)

ORDERS = Layout("orders", T("Orders", "Pedidos"), "pedido demanda carteira vendas", (
    Column("id", "text", T("Order", "Pedido"), "código pedido, número pedido, código, número, ordem",
           T("The order's number. Empty ones are numbered for you.",
             "O número do pedido. Se vazio, é criado um.")),
    _CLIENT, _PRODUCT, _LITRES, _UNIT,
    Column("ready", "clock", T("Ready", "Liberado às"),
           "liberado, liberação, horário liberação, pronto, pronto às, disponível, disponível às, "
           "disponível a partir de, "
           "a partir de, ready at, ready time, release",
           T("Loading starts no earlier. Empty is any time.",
             "Não é carregado antes disso. Vazio, a qualquer hora."), DURATION),
), MAX_ORDERS)

TRUCKS = Layout("trucks", T("Trucks", "Caminhões"), "caminhao frota fleet", (
    Column("id", "text", T("Truck", "Caminhão"),
           "código, código caminhão, placa, placa caminhão, plate, prefixo, frota",
           T("An id or a plate.", "Um código ou a placa."), required=True),
    Column("carrier", "text", T("Carrier", "Transportadora"), "transportador, empresa, nome transportadora",
           T("Who owns it.", "De quem é.")),
    Column("compartments", "compartments", T("Compartments", "Compartimentos"),
           "compartimentação, configuração, divisão",
           T("Litres of each: 5000;5000;10000 or 7x5000. To limit products: 2x5000 (Diesel, Etanol); 10000.",
             "Litros de cada um: 5000;5000;10000 ou 7x5000. Para limitar produtos: 2x5000 (Diesel, "
             "Etanol); 10000."), VOLUME, True),
    Column("features", "list", T("Features", "Recursos"),
           "características, equipamentos, itens, atributos, equipment",
           T("What clients may require: pump; new.", "O que os clientes podem exigir: bomba; novo.")),
    Column("available", "flag", T("Available", "Disponível"), "ativo, active, em operação"),
    *_span("shift", T("Shift from", "Início do turno"), T("Shift to", "Fim do turno"),
           "turno, shift, horário, disponível",
           T("When the truck may work.", "Quando o caminhão pode trabalhar."), True),
    Column("max_minutes", "duration", T("Longest day (min)", "Jornada máxima (min)"),
           "jornada, tempo max, duração max, max minutes, max minutos, max horas, max hours",
           T("From the first loading to the last return: 780, or 13h.",
             "Do primeiro carregamento ao último retorno: 780, ou 13h."), DURATION),
    Column("max_trips", "number", T("Max trips", "Máximo de viagens"), "número max viagens",
           T("Empty is no limit; 0 keeps the truck off the road.",
             "Vazio é sem limite; 0 tira o caminhão do dia."), PLAIN),
    Column("max_base_km", "number", T("Range (km)", "Raio máximo (km)"),
           "raio, alcance, distância max, distância max base, max base, max km, max distance",
           T("The farthest client from the base that it serves.",
             "O cliente mais distante da base que ele atende."), DISTANCE),
    Column("capacity", "number", T("Capacity", "Capacidade"), "capacidade total, volume, litros",
           measure=VOLUME),
    Column("count", "number", T("Number of compartments", "Quantidade de compartimentos"), measure=PLAIN),
    Column("products", "list", T("Products", "Produtos permitidos")),
    Column("bomba", "flag", T("Tem bomba", "Possui bomba")),
    Column("pump", "flag", T("Has pump", "With pump")),
), MAX_TRUCKS)

PAIRS = Layout("pairs", T("From-to rows", "Linhas de origem e destino"), "", (
    Column("origin", "text", T("From", "Origem"), "de, código origem, from id", required=True),
    Column("destination", "text", T("To", "Destino"), "para, código destino, to id", required=True),
    Column("km", "number", T("Distance", "Distância"), "km, dist, quilometragem, metros", measure=DISTANCE),
    Column("minutes", "duration", T("Time", "Tempo"),
           "minutos, min, duração, duration, tempo viagem, travel time, horas, hours, segundos, seconds",
           measure=DURATION),
    Column("value", "text", T("Value", "Valor")),
), MAX_ROWS)
DISTANCES = Layout("km", T("Distances", "Distâncias"), "distances distance distancias distancia km", (),
                   MAX_ROWS)
TIMES = Layout("minutes", T("Times", "Tempos"), "times time tempos tempo minutes minutos duracoes durations",
               (), MAX_ROWS)

ROUTES = Layout("routes", T("Routes", "Rotas"), "rotas rota routes route roteiro programacao viagem", (
    Column("truck", "text", T("Truck", "Caminhão"),
           "código caminhão, placa, placa caminhão, plate, prefixo, frota",
           T("Empty repeats the row above.", "Vazio repete a linha de cima."), required=True),
    Column("trip", "text", T("Trip", "Viagem"), "número viagem, código viagem, carga, número carga",
           T("1 for the truck's first trip. List stops in driving order.",
             "1 para a primeira viagem do caminhão. Liste as paradas na ordem do percurso.")),
    Column("stop", "number", T("Stop", "Parada"), "sequência, seq, sequence, ordem entrega, ordem parada",
           measure=PLAIN),
    _CLIENT, _PRODUCT, _LITRES, _UNIT,
    Column("order", "text", T("Order", "Pedido"), "código pedido, número pedido"),
), 2 * MAX_ORDERS)

# fmt: on

DAY_TABLES = (BASE, CLIENTS, ORDERS, TRUCKS)
