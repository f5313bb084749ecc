"""A synthetic distributor's files, as an ERP exports them. Tests and the guide's pictures use them."""

import datetime

TOWNS = [
    "Betim", "Contagem", "Belo Horizonte", "Sete Lagoas", "Itaúna", "Divinópolis", "Pará de Minas", "Ibirité",
    "Nova Lima", "Igarapé",
]  # fmt: skip
FUELS = ["DIESEL S10", "GASOLINA C", "ETANOL", "Diesel S-10"]


def _csv(*rows: str) -> bytes:
    return "\r\n".join(rows).encode("cp1252")


def clients() -> bytes:
    rows = (f"{1001 + n};Posto Exemplo {town};{town};MG;20" for n, town in enumerate(TOWNS))
    return _csv("Código;Nome;Cidade;UF;Parada (min)", *rows)


def trucks() -> bytes:
    rows = (f"EXE1A0{n};Transportadora {'AB'[n % 2]};{3 + n % 3}x5000;11h" for n in range(1, 7))
    return _csv("Placa;Transportadora;Compartimentos;Jornada máxima", *rows)


def orders(today: datetime.date, count: int = 20) -> bytes:
    """Titles that no list of synonyms has, a fuel spelt two ways, cancelled rows and rows for tomorrow."""

    def row(n: int) -> str:
        date = today + datetime.timedelta(days=n % 10 == 9)
        status = "Cancelado" if n % 10 == 4 else "Liberado"
        client, litres = 1001 + n * 7 % len(TOWNS), 5 * (1 + n % 3)
        return f"{today:%d}{n + 100};{date:%d/%m/%Y};{client};{FUELS[n % 4]};{litres}.000;{status}"

    return _csv("Pedido;Data de entrega;PARC_ENT;Produto;QT_SOLIC;Situação", *map(row, range(count)))


def send(page, **files):
    """Drop these CSV files on the Your own day page."""
    page.locator("input[type=file]").set_input_files(
        [
            {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content}
            for name, content in files.items()
        ]
    )


def start_first_morning(tab, today):
    """In Portuguese, as far as the filled form of the base."""
    page = tab.open("your_day")
    send(page, pedidos=orders(today), clientes=clients(), frota=trucks())
    page.get_by_label("Nome da base").fill("Base Betim")
    page.get_by_label("Cidade, ou latitude e longitude").fill("-19,968; -44,098")
    return page
