"""The bytes of workbooks and NumPy files."""

import io

import numpy as np
import openpyxl


def workbook(corner=(1, 1), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row, values in enumerate(rows, corner[0]):
            for column, value in enumerate(values, corner[1]):
                if value is not None:
                    sheet.cell(row, column, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()
