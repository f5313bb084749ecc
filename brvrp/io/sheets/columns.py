"""Every column of every table, with the titles that people give it. docs/spreadsheets.md lists them."""

from dataclasses import replace

from brvrp.io.sheets.grids import MAX_ROWS
from brvrp.io.sheets.layout import Column, Layout
from brvrp.io.sheets.numbers import (
    DEGREES,
    DENSITY,
    DISTANCE,
    DURATION,
    FLOW,
    MONEY,
    PLAIN,
    PRICE,
    RATE,
    SHARE,
    SPEED,
    VOLUME,
    WEIGHT,
)
from brvrp.model.scenario import MAX_BASES, MAX_CLIENTS, MAX_ORDERS, MAX_TRUCKS
from brvrp.model.tariff import MAX_BANDS
from brvrp.text import Text as T

# fmt: off


def _span(
    key: str, whole: T, start: T, end: T, subjects: str, help: T | None, alone: bool = False,
    several: bool = False,
) -> tuple[Column, ...]:
    """Two columns, or one such as `07:00-12:00`. With `alone`, a bare `Início` means this span."""

    def titles(*ends: str) -> str:
        named = [f"{subject} {end}" for subject in subjects.split(", ") if subject for end in ends]
        return ", ".join([*named, *(ends if alone else ())])

    return (
        Column(f"{key}_from", "clock", start, titles("início", "de", "earliest"), help, DURATION,
               repeats=several, span=key),
        Column(f"{key}_to", "clock", end, titles("fim", "latest"), help, DURATION, repeats=several, span=key),
        Column(key, "spans" if several else "span", whole, subjects, measure=DURATION, repeats=several),
    )


def _driver(rules: T) -> tuple[Column, ...]:
    return (
        Column("driver_rules", "text", T("Driver rules", "Regras do motorista"), "", rules),
        Column("max_driving", "duration", T("Longest drive (min)", "Direção máxima (min)"),
               "direção contínua, tempo max direção",
               T("At the wheel between two rests. In Brazil, 330.",
                 "Ao volante entre dois descansos. No Brasil, 330."), DURATION),
        Column("rest", "duration", T("Rest (min)", "Descanso (min)"), "tempo descanso",
               T("The shortest break that counts as a rest. In Brazil, 30.",
                 "A menor pausa que vale como descanso. No Brasil, 30."), DURATION),
        Column("meal", "duration", T("Meal (min)", "Refeição (min)"), "tempo refeição",
               T("The meal break of a long day. In Brazil, 60.",
                 "A pausa para a refeição numa jornada longa. No Brasil, 60."), DURATION),
        Column("meal_from", "duration", T("Meal from (min)", "Refeição a partir de (min)"),
               "meal window from",
               T("The meal begins at least this long after the first loading.",
                 "A refeição começa ao menos este tempo após o primeiro carregamento."), DURATION),
        Column("meal_to", "duration", T("Meal by (min)", "Refeição até (min)"), "meal window to",
               T("The meal begins at most this long after the first loading. A shorter day needs none.",
                 "A refeição começa até este tempo após o primeiro carregamento. Jornada menor dispensa."),
               DURATION),
        Column("max_day", "duration", T("Driver's day (min)", "Jornada do motorista (min)"),
               "working day, jornada, jornada max, longest day",
               T("For a truck with no longest day. In Brazil, 660 with the meal; 780 needs a collective "
                 "agreement.",
                 "Para o caminhão sem jornada máxima. No Brasil, 660 com a refeição; 780 exige acordo "
                 "coletivo."), DURATION),
        Column("night", "duration", T("Night's rest (min)", "Interjornada (min)"),
               "night rest, descanso noturno, descanso entre jornadas",
               T("The rest between two working days. In Brazil, 660.",
                 "O descanso entre duas jornadas. No Brasil, 660."), DURATION),
    )


_STATUS = Column("status", "label", T("Status", "Situação"), repeats=True)
_POSITION = (
    Column("lat", "degrees", T("Latitude", "Latitude"), "lat, latitude gps, utm n, utm norte, northing",
           T("Degrees, negative in the south: -19.968.", "Graus, negativos no sul: -19,968."), DEGREES, True),
    Column("lon", "degrees", T("Longitude", "Longitude"), "lon, long, lng, longitude gps, utm e, easting",
           T("Degrees, negative in the west: -44.098.", "Graus, negativos no oeste: -44,098."), DEGREES,
           True),
    Column("position", "text", T("Coordinates", "Coordenadas"),
           "lat lon, lat long, lat lng, latitude longitude, gps"),
    Column("state", "label", T("State", "UF"), "estado, sigla uf"),
)
_TOWN = Column(
    "town", "label", T("Town", "Cidade"),
    "município, city, municipality, nome município, nome cidade, cidade uf, município uf, localidade, "
    "código ibge",
    T("As Betim/MG. It checks the position, or stands in for it.",
      "Como Betim/MG. Confere a posição, ou a substitui."))
_SHIP_TO = ("destinatário, código destinatário, recebedor mercadoria, recebedor, cliente entrega, "
            "código cliente entrega, local entrega, cliente destino, posto entrega, "
            "nome destinatário, código recebedor, ship to, ship to party, consignee")
_CLIENT = Column(
    "client", "text", T("Client id", "Código do cliente"),
    "cliente, número cliente, cnpj, código posto, posto, nome cliente, razão social, destino, "
    f"emissor ordem, emissor, sold to, sold to party, cnpj cliente, cnpj cpf, {_SHIP_TO}",
    T("The client's id, or its name.", "O código do cliente, ou o nome."), required=True)
_PRODUCT = Column(
    "product", "text", T("Product", "Produto"),
    "nome produto, descrição produto, combustível, fuel, código produto, material, mercadoria",
    T("Any name, always spelt alike. Arla and lubricants are left out, unless a compartment lists them.",
      "Qualquer nome, sempre com a mesma grafia. Arla e lubrificantes só entram se um compartimento os "
      "lista."),
    required=True, repeats=True)
_LITRES = Column(
    "litres", "number", T("Litres", "Litros"),
    "m3, volume, quantidade, litragem, volume pedido, quantidade pedida, volume total, demanda, demand, "
    "quantidade ordem, quantidade pedido, quantidade solicitada, volume solicitado, quantidade vendida, "
    "quantidade ven, quantidade entregar, quantidade programada, volume programado, quantidade liberada, "
    "volume liberado, quantidade confirmada, not delivered, não entregue",
    T("For cubic metres, name the column Volume (m³).",
      "Para metros cúbicos, chame a coluna de Volume (m³)."),
    VOLUME, True, repeats=True)
_UNIT = Column("unit", "label", T("Unit", "Unidade de medida"),
               "um, un, und, unid, uom, unidade, u m, umb, umv, uv, unidade venda, unid medida, un medida, "
               "unit measure, sales unit", repeats=True)
_GONE = ("entregue", "entregues", "atendida", "atendido", "faturada", "faturado", "faturados", "expedida",
         "expedido", "carregada", "carregado", "retirada", "retirado", "fornecida", "ent", "delivered",
         "shipped", "invoiced")
_REMAINING = ("saldo", "pendente", "aberto", "restante", "entregar", "faturar", "remaining", "open",
              "outstanding", "balance", "not delivered", "não entregue")
_BASE = Column("base", "label", T("Base", "Base"),
               "base origem, base carregamento, base supridora, nome base, código base, centro, "
               "centro fornecedor, terminal, planta, plant, depot, local expedição, local carregamento, "
               "filial, código filial, branch")
"""As an export has it. Beside a day with one base, it only chooses the rows."""
_SUPPLIERS = Column("bases", "list", T("Allowed bases", "Bases permitidas"), "bases supridoras",
                    T("The bases that may supply it: B1; B2. Empty is any.",
                      "As bases que podem abastecê-lo: B1; B2. Vazio, qualquer uma."))


def _amounts(words: tuple[str, ...], *leads: str) -> str:
    """Each word alone, and with each word for an amount."""
    leads = ("quantidade ", "volume ", "litros ", *leads, "")
    return ", ".join(lead + word for word in words for lead in leads)


BASE = Layout("base", T("Base", "Base"), "base bases depot deposito terminal", (
    Column("id", "text", T("Id", "Código"), "código base",
           T("A row for each base, under the id that the other tables use. What holds for the whole day, "
             "from the unloading rate on, goes in the first row.",
             "Uma linha para cada base, com o código que as outras tabelas usam. O que vale para o dia "
             "todo, da vazão em diante, fica na primeira linha.")),
    Column("name", "text", T("Name", "Nome"), "nome base, base, descrição",
           T("The base's name.", "O nome da base.")),
    *_POSITION, replace(_TOWN, help=None),
    *_span("hours", T("Hours", "Horário"), T("Opens", "Abre"), T("Closes", "Fecha"),
           "hours, horário, funcionamento, horário funcionamento, janela",
           T("Trucks leave and return within these hours.", "Os caminhões saem e voltam neste horário."),
           True),
    Column("load_minutes", "duration", T("Loading (min)", "Carregamento (min)"),
           "tempo carregamento, tempo carga, carga, load, load time, loading time, minutos carregamento, "
           "minutos carga",
           T("Time at the base before each trip.", "Tempo na base antes de cada viagem."), DURATION),
    Column("bays", "number", T("Loading bays", "Baias de carregamento"),
           "baias, número baias, quantidade baias, ilhas, ilhas carregamento, plataformas",
           T("How many trucks can load at once. Empty is no limit.",
             "Quantos caminhões carregam ao mesmo tempo. Vazio é sem limite."), PLAIN),
    Column("unload_litres_per_minute", "number", T("Unloading rate (L/min)", "Vazão de descarga (L/min)"),
           "vazão, descarga, taxa descarga, unload rate",
           T("Empty if a stop's time does not grow with its volume.",
             "Vazia se a parada não depende do volume."), FLOW),
    Column("speed_kmh", "number", T("Speed (km/h)", "Velocidade (km/h)"), "velocidade média, average speed",
           T("Used where there is no table of times.", "Usada quando não há tabela de tempos."), SPEED),
    Column("detour", "number", T("Detour factor", "Fator de desvio"), "desvio, circuidade, fator circuidade",
           T("Road km for each straight km, with no table of distances.",
             "Km de estrada por km em linha reta, sem tabela de distâncias."), PLAIN),
    *_driver(T("Empty uses the next columns, and the plan's rules where those are empty. 'Brazil' gives "
               "them Brazil's values. 'none' turns the rules off.",
               "Vazio usa as colunas seguintes, e as regras do plano nas que estão vazias. 'Brasil' dá a "
               "elas os valores do Brasil. 'nenhuma' desliga as regras.")),
    Column("freight_rate", "number", T("Freight rate (per m³ and km)", "Tarifa de frete (por m³ e km)"), "",
           T("Pay for 1,000 L and each km from the base, for carriers with no bands in the table Tariff.",
             "Valor por 1.000 L e por km da base, para transportadoras sem faixas na tabela Tarifa."), MONEY),
    Column("unit_litres", "number", T("Unit (L)", "Unidade (L)"), "",
           T("The volume that the score counts as one.", "O volume que a pontuação conta como um."), VOLUME),
    Column("day", "text", T("Day name", "Nome do dia"), "scenario, cenário, nome cenário",
           T("The file's name if empty.", "Se vazio, o nome do arquivo.")),
    Column("note", "text", T("Note", "Observação"), "notes, nota, obs, observações",
           T("Free text.", "Texto livre.")),
    Column("format", "text", T("Format", "Formato"), "",
           T("The version of these tables. Leave it as it is.", "A versão destas tabelas. Deixe como está.")),
    Column("product_litres", "number", T("Stock of the product in the title", "Estoque do produto do título"),
           measure=VOLUME, repeats=True),
), 10_000)
OF_THE_DAY = [column.key for column in BASE.written[BASE.written.index(BASE["unload_litres_per_minute"]) :]]
"""The columns of the base's table that hold for the whole day."""

CLIENTS = Layout("clients", T("Clients", "Clientes"), "cliente postos posto", (
    Column("id", "text", T("Id", "Código"),
           "código cliente, número cliente, código posto, cliente, cnpj, posto, cnpj cpf, cnpj cliente, "
           "código sap, código erp, código interno, código parceiro",
           T("What the orders call this client.", "Como os pedidos chamam este cliente.")),
    Column("name", "text", T("Name", "Nome"),
           "nome cliente, nome fantasia, razão social, cliente, posto, descrição, nome 1, fantasia",
           T("Shown on maps and drivers' sheets.", "Aparece nos mapas e nas folhas dos motoristas.")),
    *_POSITION, _TOWN,
    Column("address", "text", T("Address", "Endereço"),
           "logradouro, rua, endereço entrega, endereço cliente, endereço completo, street, street address, "
           "delivery address",
           T("Printed on the drivers' sheets.", "Sai nas folhas dos motoristas.")),
    Column("street_number", "label", T("Street number", "Número do endereço"), "número, house number"),
    Column("complement", "label", T("Rest of the address", "Complemento")),
    Column("district", "label", T("District", "Bairro")),
    Column("stop_minutes", "duration", T("Stop (min)", "Parada (min)"),
           "tempo parada, minutos parada, tempo atendimento, atendimento, tempo descarga, stop time, "
           "service, service time",
           T("Time at each visit, besides pumping.", "Tempo de cada visita, além do bombeamento."), DURATION),
    *_span("window", T("Window", "Janela"), T("Window from", "Início da janela"),
           T("Window to", "Fim da janela"),
           "janela, window, time window, janela entrega, janela recebimento, janela atendimento, "
           "janela horário, "
           "recebimento, horário recebimento, horário entrega, horário",
           T("Unloading must start in the window. Empty is any time.",
             "A descarga tem de começar na janela. Vazia, a qualquer hora."), True, several=True),
    Column("windows", "spans", T("Several windows", "Várias janelas"), "janelas",
           T("In place of the one window: 08:00-11:00; 14:00-17:00.",
             "No lugar da janela única: 08:00-11:00; 14:00-17:00."), DURATION),
    *_span("closed", T("Closed hours", "Horário fechado"), T("Closed from", "Fechado a partir de"),
           T("Closed until", "Fechado até"), "", None, several=True),
    *_span("preferred", T("Preferred hours", "Horário preferido"), T("Preferred from", "Início preferido"),
           T("Preferred to", "Fim preferido"),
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
    _SUPPLIERS, replace(_BASE, others="base supridora, base atendimento, nome base, código base"),
    Column("approximate", "flag", T("Approximate position", "Posição aproximada"), "",
           T("Yes if the position is only the centre of the town.",
             "Sim se a posição é só o centro da cidade.")),
    Column("tanks", "list", T("Storage by product (L)", "Tancagem por produto (L)"), "",
           T("Diesel S10: 30000; Etanol: 15000. A larger order is questioned.",
             "Diesel S10: 30000; Etanol: 15000. Um pedido maior é questionado."), VOLUME),
    Column("tank", "label", T("Tank capacity", "Tancagem"),
           "capacidade tanque, volume tanque, tancagem total, capacidade armazenamento, storage",
           measure=VOLUME, repeats=True),
    Column("tank_product", "label", T("Product of the tank", "Produto do tanque")),
    Column("bomba", "flag", T("Exige bomba", "Requer bomba"), "precisa bomba, necessita bomba"),
    Column("pump", "flag", T("Requires pump", "Needs pump")),
), MAX_CLIENTS)

ORDERS = Layout("orders", T("Orders", "Pedidos"), "pedido demanda carteira vendas", (
    Column("id", "text", T("Order", "Pedido"), "código pedido, número pedido, código, número, ordem, "
           "documento venda, ordem venda, pedido venda, número ordem, ov, número ov, sales order",
           T("The order's number. Empty ones are numbered for you.",
             "O número do pedido. Se vazio, é criado um.")),
    _CLIENT, _PRODUCT, _LITRES, _UNIT,
    Column("ready", "clock", T("Ready", "Liberado às"),
           "liberado, liberação, horário liberação, pronto, pronto às, disponível, disponível às, "
           "disponível a partir de, "
           "a partir de, ready at, ready time, release",
           T("Loading starts no earlier. Empty is any time.",
             "Não é carregado antes disso. Vazio, a qualquer hora."), DURATION),
    Column("up_to", "number", T("Up to (L)", "Aceita até (L)"), "max litros, volume max, quantidade max",
           T("The most that the client takes, if more than it ordered.",
             "O máximo que o cliente aceita, se for mais que o pedido."), VOLUME),
    Column("whole", "flag", T("Whole order", "Pedido inteiro"),
           "inteiro, entrega integral, tudo ou nada, all or nothing",
           T("Yes for all of it or nothing.", "Sim para entregar tudo ou nada.")),
    Column("urgent", "flag", T("Urgent", "Urgente"), "pedido urgente",
           T("Yes to serve it before the others.", "Sim para atendê-lo antes dos outros.")),
    _SUPPLIERS,
    Column("due", "clock", T("Due by", "Entregar até"),
           "horário limite, horário limite entrega, prazo, prazo entrega, deadline, deliver by, due time",
           T("Unloading starts no later. For tomorrow at 10, write 34:00 or 10:00 +1.",
             "A descarga começa até este horário. Para amanhã às 10h, escreva 34:00 ou 10:00 +1."), DURATION),
    Column("waited", "number", T("Days waited", "Dias de espera"), "dias esperando, days waiting",
           T("For how many days it has been carried over.", "Há quantos dias ele vem sendo adiado."), PLAIN),
    Column("delivered", "number", T("Already delivered", "Já entregue"),
           _amounts(_GONE, "quantidade já "), measure=VOLUME, repeats=True),
    Column("remaining", "number", T("Still to deliver", "Saldo a entregar"),
           f"saldo pedido, {_amounts(_REMAINING, 'saldo ')}", measure=VOLUME),
    Column("ready_date", "label", T("Date of release", "Data de liberação"),
           "data horário liberação, liberado em, released on"),
    Column("ship_to", "text", T("Consignee", "Destinatário"), _SHIP_TO),
    Column("item", "label", T("Line number", "Número do item"), "item pedido, linha, line, item number"),
    Column("date", "label", T("Delivery date", "Data de entrega"),
           "data programada, data programação, data entrega prevista, data prevista, previsão entrega, "
           "data entrega desejada, data desejada, data remessa, data desejada remessa, data agendada, "
           "data agendamento, data carregamento, data horário entrega, requested delivery date, due date, "
           "ship date, entrega, previsão, data, dia, day"),
    _STATUS,
    _BASE,
    Column("product_litres", "number", T("Litres of the product in the title", "Litros do produto do título"),
           measure=VOLUME, repeats=True),
    Column("date_litres", "number", T("Litres on the date in the title", "Litros na data do título"),
           measure=VOLUME, repeats=True),
    Column("total", "number", T("Total of the row", "Total da linha"),
           "total geral, grand total, total litros, litros total", measure=VOLUME),
    Column("outline", "label", T("Row labels of a pivot table", "Rótulos de linha de tabela dinâmica"),
           "row labels, rótulos linha"),
), MAX_ORDERS)

TRUCKS = Layout("trucks", T("Trucks", "Caminhões"), "caminhao frota fleet", (
    Column("id", "text", T("Truck", "Caminhão"),
           "código, código caminhão, placa, placa caminhão, plate, prefixo, frota",
           T("An id or a plate.", "Um código ou a placa."), required=True),
    Column("carrier", "text", T("Carrier", "Transportadora"), "transportador, empresa, nome transportadora",
           T("Who owns it.", "De quem é.")),
    Column("driver_name", "text", T("Driver", "Motorista"), "nome motorista, condutor, nome condutor",
           T("The name on the driver's sheet.", "O nome que sai na folha do motorista.")),
    Column("compartments", "compartments", T("Compartments", "Compartimentos"),
           "compartimentação, configuração, divisão",
           T("Litres of each: 5000;5000;10000 or 7x5000. To limit products: 2x5000 (Diesel, Etanol); 10000.",
             "Litros de cada um: 5000;5000;10000 ou 7x5000. Para limitar produtos: 2x5000 (Diesel, "
             "Etanol); 10000."), VOLUME, True),
    Column("marks", "marks", T("Marks", "Setas"), "seta, mark, níveis",
           T("Lower levels to load to, by the compartment's number: 1-2: 4500 / 4000; 3: 9000.",
             "Níveis mais baixos, pelo número do compartimento: 1-2: 4500 / 4000; 3: 9000."), VOLUME),
    Column("features", "list", T("Features", "Recursos"),
           "características, equipamentos, itens, atributos, equipment",
           T("What clients may require: pump; new.", "O que os clientes podem exigir: bomba; novo.")),
    Column("available", "flag", T("Available", "Disponível"), "ativo, active, em operação"),
    *_span("shift", T("Shift", "Turno"), T("Shift from", "Início do turno"), T("Shift to", "Fim do turno"),
           "turno, shift, horário, disponível",
           T("When the truck may work.", "Quando o caminhão pode trabalhar."), True),
    Column("max_minutes", "duration", T("Longest day (min)", "Jornada máxima (min)"),
           "jornada, tempo max, duração max, max minutes, max minutos, max horas, max hours",
           T("From the first loading to the last return: 660, or 11h. Empty is the driver's day.",
             "Do primeiro carregamento ao último retorno: 660, ou 11h. Vazia é a jornada do motorista."),
           DURATION),
    Column("max_trips", "number", T("Max trips", "Máximo de viagens"), "número max viagens",
           T("Empty is no limit; 0 keeps the truck off the road.",
             "Vazio é sem limite; 0 tira o caminhão do dia."), PLAIN),
    Column("max_base_km", "number", T("Range (km)", "Raio máximo (km)"),
           "raio, alcance, distância max, distância max base, max base, max km, max distance",
           T("The farthest client from the base that it serves.",
             "O cliente mais distante da base que ele atende."), DISTANCE),
    Column("home", "text", T("Home base", "Base do caminhão"), "",
           T("Where its day starts and ends. Empty is the first base.",
             "Onde o dia dele começa e termina. Vazia é a primeira base.")),
    Column("bases", "list", T("Other bases", "Outras bases"), "allowed bases, bases permitidas",
           T("Where else it may load: B1; B2. Empty is anywhere, and 'none' only at home.",
             "Onde mais ele pode carregar: B1; B2. Vazio, em qualquer uma; 'nenhuma', só na sua.")),
    replace(_BASE, others="base origem, nome base, código base, filial, código filial, terminal, depot"),
    Column("max_nights", "number", T("Max nights", "Máximo de pernoites"), "pernoites, nights, max noites",
           T("Nights that the driver may spend on the road. Empty is none.",
             "Noites que o motorista pode passar na estrada. Vazio é nenhuma."), PLAIN),
    Column("free_at", "clock", T("Free at", "Livre às"), "livre a partir de, disponível às",
           T("Today it starts no earlier, as after a late return.",
             "Hoje ele não começa antes disso, como após um retorno tardio."), DURATION),
    Column("max_kg", "number", T("Largest load (kg)", "Carga máxima (kg)"), "max kg, payload, carga útil",
           T("The most that the fuel on a trip may weigh. It needs the table Densities.",
             "O peso máximo do combustível numa viagem. Exige a tabela Densidades."), WEIGHT),
    Column("load_minutes", "duration", T("Loading (min)", "Carregamento (min)"),
           "tempo carregamento, tempo carga, loading time, load time",
           T("Empty is the base's time.", "Vazio é o tempo da base."), DURATION),
    Column("cost_day", "number", T("Cost per day", "Custo por dia"),
           "custo diário, diária, custo fixo diário",
           T("For a day on which the truck is used.", "Por dia em que o caminhão é usado."), MONEY),
    Column("cost_trip", "number", T("Cost per trip", "Custo por viagem"), "",
           T("For each trip.", "Por viagem."), MONEY),
    Column("cost_km", "number", T("Cost per km", "Custo por km"), "",
           T("For each km driven.", "Por km rodado."), MONEY),
    Column("cost_night", "number", T("Cost per night", "Custo por pernoite"), "custo noite, valor pernoite",
           T("For each night on the road.", "Por noite na estrada."), MONEY),
    *_driver(T("Where the next columns are empty, the base's values hold; with 'own', the plan's. 'none' "
               "frees the truck, as with two drivers.",
               "Nas colunas seguintes que estão vazias valem os valores da base; com 'próprias', os do "
               "plano. 'nenhuma' libera o caminhão, como com dois motoristas.")),
    _STATUS,
    Column("compartment_size", "compartments", T("Size of one compartment", "Volume de um compartimento"),
           "capacidade compartimento, volume compartimento, litros compartimento, compartment capacity",
           measure=VOLUME, repeats=True),
    Column("capacity", "number", T("Capacity", "Capacidade"), "capacidade total, volume, litros",
           measure=VOLUME),
    Column("count", "number", T("Number of compartments", "Quantidade de compartimentos"),
           "boca, bocas, número boca, número bocas, seq compartimento", measure=PLAIN),
    Column("products", "list", T("Products", "Produtos permitidos")),
    Column("bomba", "flag", T("Tem bomba", "Possui bomba")),
    Column("pump", "flag", T("Has pump", "With pump")),
), MAX_TRUCKS)

DENSITIES = Layout("densities", T("Densities", "Densidades"), "densities densidades densidade density", (
    Column("product", "text", T("Product", "Produto"), "combustível, fuel, nome produto",
           T("Spelt as in the orders.", "Com a mesma grafia dos pedidos."), required=True),
    Column("density", "number", T("Density (kg/L)", "Densidade (kg/L)"), "massa específica",
           T("Needed only where a truck has a largest load. Take the values from your own invoices.",
             "Só é necessária se algum caminhão tem carga máxima. Use os valores das suas notas fiscais."),
           DENSITY, True),
), MAX_ORDERS)

SHARES = Layout("shares", T("Shares", "Participações"), "shares participacoes participacao cotas rateio", (
    Column("carrier", "text", T("Carrier", "Transportadora"), "transportador",
           T("Spelt as in the table of trucks.", "Com a mesma grafia da tabela de caminhões."),
           required=True),
    Column("share", "number", T("Share", "Participação"), "cota, quota",
           T("Its due of the paid work, in any unit. With no rows, dues follow the fleets' capacities.",
             "Sua parte do trabalho pago, em qualquer unidade. Sem linhas, vale a capacidade das frotas."),
           SHARE, True),
), MAX_TRUCKS)

STOCK = Layout("stock", T("Stock", "Estoque"), "stock stocks estoque estoques", (
    Column("base", "text", T("Base", "Base"), _BASE.others,
           T("The base's id or name. With one base, it may be empty.",
             "O código ou o nome da base. Com uma só base, pode ficar vazio.")),
    replace(_PRODUCT, repeats=False,
            help=T("Spelt as in the orders. A product that is not listed has no limit.",
                   "Com a mesma grafia dos pedidos. O produto que não consta não tem limite.")),
    Column("litres", "number", T("Stock (L)", "Estoque (L)"),
           "estoque disponível, saldo, disponível, available, cota, volume, quantidade, m3",
           T("The most that may be loaded there today. 0 is none.",
             "O máximo que pode ser carregado lá hoje. 0 é nada."), VOLUME, True),
    _UNIT, BASE["product_litres"],
), 100 * MAX_BASES)

TARIFF = Layout("tariff", T("Tariff", "Tarifa"), "tariff tariffs tarifa tarifas frete fretes freight", (
    Column("carrier", "text", T("Carrier", "Transportadora"), "transportador, nome transportadora",
           T("As in the table of trucks. Empty is every carrier that has no rows of its own.",
             "Como na tabela de caminhões. Vazia vale para todas as que não têm linhas próprias.")),
    Column("from_km", "label", T("From (km)", "De (km)"), "",
           T("One way, from the base to the client. After a band that ends at 50, write 50 or 51.",
             "Só a ida, da base ao cliente. Após uma faixa que termina em 50, escreva 50 ou 51."), DISTANCE),
    Column("to_km", "label", T("To (km)", "Até (km)"), "",
           T("The last distance in the band. Empty is no limit.",
             "A última distância da faixa. Vazia é sem limite."), DISTANCE),
    Column("band", "label", T("Band", "Faixa"), measure=DISTANCE),
    Column("per_m3", "number", T("Price per m³", "Preço por m³"), "",
           T("For each 1,000 L delivered in the band.", "Por 1.000 L entregues na faixa."), PRICE, True),
    Column("per_m3_km", "number", T("Price per m³·km", "Preço por m³·km"), "",
           T("For each 1,000 L and each km from the base. It adds to the price per m³.",
             "Por 1.000 L e por km da base. Soma-se ao preço por m³."), RATE),
    Column("minimum", "number", T("Minimum per trip", "Mínimo por viagem"), "",
           T("By the trip's farthest client. Given once, it holds for all of the carrier's bands.",
             "Pelo cliente mais distante da viagem. Numa só linha, vale para todas as da transportadora."),
           MONEY),
    Column("night", "number", T("Pay per night", "Valor por pernoite"), "",
           T("On top of the freight. Given once, it holds for all of the carrier's bands.",
             "Além do frete. Numa só linha, vale para todas as da transportadora."), MONEY),
    Column("carrier_price", "label", T("Price of the title's carrier", "Preço da transportadora do título"),
           repeats=True),
), MAX_BANDS)
"""Its titles are told by their words, in `mapping.tariff_key`."""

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
    Column("base", "text", T("Base", "Base"), "base carregamento, base origem, código base, loads at base",
           T("Where the trip loads. Empty is the truck's own base.",
             "Onde a viagem carrega. Vazia é a base do caminhão.")),
    Column("stop", "number", T("Stop", "Parada"), "sequência, seq, sequence, ordem entrega, ordem parada",
           measure=PLAIN),
    _CLIENT, _PRODUCT, _LITRES, _UNIT,
    Column("order", "text", T("Order", "Pedido"), "código pedido, número pedido"),
), 2 * MAX_ORDERS)

# fmt: on

DAY_TABLES = (BASE, CLIENTS, ORDERS, TRUCKS)
LOOKUP_TABLES = (DENSITIES, SHARES, STOCK, TARIFF)
"""A day needs none of these."""
LAYOUTS = {layout.key: layout for layout in (*DAY_TABLES, *LOOKUP_TABLES)}
TABLE_TITLES = {key: layout.title for key, layout in LAYOUTS.items()}
